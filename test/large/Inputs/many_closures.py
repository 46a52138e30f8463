"""Prints a program that hands 40 closures to one recursive routine."""

print("total := 0; for i in [1..200] loop")
for number in range(40):
    print(f"total +:= repeated(lambda(x) => x + {number}, i mod 5);")
print("end loop; print(total);")
print("proc repeated(f, n); return if n = 0 then f(n) else f(repeated(f, n - 1)) end; end proc;")
