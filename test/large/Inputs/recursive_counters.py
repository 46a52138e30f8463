"""Prints a recursive routine with so many variables that meet at one join that most are spilled."""

ARMS = 500
print("print(count(3, 1), count(1, 1));")
print("proc count(deepest, depth);")
print(f"for i in [{ARMS} - depth + 1..{ARMS}] loop case i")
for arm in range(1, ARMS + 1):
    print(f"when {arm} => c{arm} +:= 1;")
print("end case; end loop;")
print("inner := if depth < deepest then count(deepest, depth + 1) else [] end if;")
print(f"return [c{ARMS} ? 0, c{ARMS - 1} ? 0, c{ARMS - 2} ? 0] + inner;")
print("end proc;")
