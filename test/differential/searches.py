"""Random searches whose sets have members within constant bounds, and so can be loose."""

from dice import Dice
from syntax import STATEMENT, Node, Program

# Members in terms of an integer `@` that is not negative. Each is at an edge of some frame.
INTEGERS = ["@ * 7 mod 64", "@ * 7 mod 64 + 1", "@ * 7 mod 65", "@ * 7 mod 61 - 30",
            "@ * 37 mod 100 + 1", "@ * 37 mod 128", "@ * 37 mod 150 - 70", "@ * 37 mod 256",
            "@ * 37 mod 190 + 330", "@ * 7 mod 64 + 448", "@ * 37 mod 257", "@ * 5 mod 9 + 57"]
SQUARES = ["[@ mod 8 + 1, @ * 3 div 7 mod 8 + 1]", "[@ mod 5, @ mod 7 - 1]",
           "[@ mod 3, @ mod 23 - 1]", "[@ mod 11 + 10, @ mod 13]", "[@ mod 5 - 2, @ mod 3 - 2]",
           "[@ mod 16, @ * 3 div 5 mod 16]", "[@ mod 3 + 19, @ mod 4 + 19]", "[@ * 7 mod 60, 2]"]
STRANGERS = ["om", "i * 1000", "2 ** 70", "[i, om]", "[1, 2, 3]", "[i - 3, 2 - i]", "-i",
             "[1] with 2"]
STEPS = ["i", "i", "i + 1", "i * i", "i * 5 + 2", "i div 2", "n + i", "3"]


class Searches(Dice):
    def __init__(self, seed: int):
        super().__init__(seed)
        self.has_integers = self.chance(55)
        self.kinds = INTEGERS if self.has_integers else SQUARES
        self.universe = self.choose(self.kinds)

    def member_of(self, universe: str) -> str:
        return f"({universe.replace('@', f'({self.choose(STEPS)})')})"

    def member(self) -> str:
        return self.member_of(self.universe)

    def sought(self) -> str:
        return self.choose([self.member(), self.member(), self.member_of(self.choose(self.kinds)),
                            self.choose(STRANGERS), "keys(1 + i mod #keys)"])

    def stored(self) -> str:
        return self.choose(["rows(1 + i mod 9)", "rows(1 + i mod 9)", "(images(i mod 5) ? {})"])

    def leaf(self) -> str:
        listed = ", ".join(self.member() for _ in range(self.random.randint(1, 3)))
        span = f"{{{self.member()}..{self.member()}}}" if self.has_integers else "{}"
        return self.choose([*"ssttg", self.stored(), f"{{{listed}}}", span])

    def set(self, depth: int = 2) -> str:
        if not depth or self.chance(35):
            return self.leaf()
        first, second = self.set(depth - 1), self.set(depth - 1)
        return self.choose([
            f"({first} with {self.member()})", f"({first} less {self.sought()})",
            f"({first} {self.choose(['+', '-', '*', 'mod'])} {second})",
            f"({first} {self.choose(['+', '-', '*', 'mod'])} {second})",
            f"({first} {self.choose('-*')} others(1 + i mod 3))",
            f"{{y in {first} | y {self.choose(['in', 'notin'])} {self.leaf()}}}"])

    def test(self) -> str:
        a, b = self.set(1), self.choose([self.set(1), self.set(1), "others(1 + i mod 3)"])
        return self.choose([
            f"{self.sought()} {self.choose(['in', 'notin'])} {a}",
            f"{a} = {{}}", f"{a} * {b} /= {{}}",
            f"{a} {self.choose(['subset', 'incs', '=', '/='])} {b}", f"{b} - {a} = {{}}",
            f"odd #({a} {self.choose('+-*')} {b})", f"(exists y in {a} | y in {b})"])

    def bounded_step(self) -> str:
        """Adds a member that only a test bounds."""
        low, high = self.choose([(1, 8), (0, 7), (-1, 3), (1, 15), (57, 66)])
        a, b = "i * 3 - n", self.choose(["i + 1", "#text mod 5 + i div 3", "n - i"])
        if self.has_integers:
            new, tests = "a + 1", [f"a + 1 in [{low}..{high}]", f"p in {{{low}..{high * 9}}}"]
        else:
            new, tests = "[a + 1, b]", [f"a + 1 in [{low}..{high}] and b in {{{low}..{high}}}",
                                        f"p(1) in [{low}..{high}] and p(2) in [0..9]"]
        tests += [f"{new} in {self.leaf()}", f"p in keys and p notin {self.leaf()}",
                  f"not (p notin {self.leaf()} or {new} in t)"]
        return (f"a := {a}; b := {b}; p := {self.choose([new, new, self.member()])};\n"
                f"if {self.choose(tests)} then\n"
                f"{self.choose('stg')} with:= {self.choose([new, 'p'])};\n"
                "note([a, p]); else note(p); end if;")

    def action(self) -> str:
        s, other = self.choose("stg"), self.set()
        return self.choose([
            f"{s} := {other};", f"{s} := {other};", f"{s} with:= {self.member()};",
            f"{s} less:= {self.sought()};", f"{s} {self.choose('+-*')}:= {other};",
            f"note({self.test()});", f"note({self.test()});", f"note(#{other});",
            f"if {self.test()} then {s} := {other}; end if;",
            f"if i mod 7 = 0 then note({other}); end if;",
            f"note({self.choose(['arb', 'min/', 'max/'])} {other});", f"x from {s}; note(x);",
            f"for x in {other} loop note(x); {s} less:= x; end loop;",
            f"for x in {other} | x notin {s} loop note(x); if odd #text then quit; end; end;",
            f"for x in {other} loop note(#({s} * rows(1 + #text mod 9))); end loop; note(x);",
            f"note(0 +/ [weigh({s} less x, i) : x in {other}]);", f"{s} := turn({other}, i);",
            f"u := {self.stored()}; for j in [1, 4..40] loop note(j + i in u); end loop;",
            self.bounded_step(), self.bounded_step(), self.bounded_step(),
            f"if odd i then seen({s}) +:= 1; end if;", f"rows(1 + i mod 9) := {other};",
            f"if i = n then note(#({s} {self.choose('+-*')} rows(n div 4))); end if;"])

    def actions(self) -> list[Node]:
        count = self.random.randint(1, 4)
        return [Node([self.action(), "\n"], STATEMENT, "") for _ in range(count)]

    def program(self) -> Node:
        others = ", ".join(f"{{{self.member_of(self.choose(self.kinds))} : i in [1..{count}]}}"
                           for count in (2, 9, 70))
        return Node([
            f"const n = {self.choose([9, 25, 45])};\n",
            "var text := '', g := {}, rows, images, others, keys, seen := {};\n",
            f"rows := [{{{self.member()} : i in [j..j * j]}} : j in [1..9]];\n",
            f"others := [{others}];\n",
            f"images := {{[i, {{{self.member()}, {self.member()}}}] : i in [1..3]}};\n",
            f"keys := [{self.member()} : i in [1..7]]; s := rows(4) ? {{}}; t := {{}};\n",
            "for i in [1..n] loop\n", *self.actions(), "end loop;\n",
            "print(search(s, t, 1 + #command_line), s, t, g, rows, seen, text);\n",
            "proc search(s, t, i);\n", *self.actions(),
            "if i > n then return #s; end if;\n",
            f"total := search({self.set(1)}, {self.set(1)}, 2 * i + 1);\n", *self.actions(),
            f"return total + search({self.set(1)}, t, 3 * i + 2);\nend proc;\n",
            f"proc turn(s, i); if i < 4 then return s with {self.member()}; end if;\n",
            f"return turn(s less {self.member()}, i div 3); end proc;\n",
            "proc weigh(s, i); if i < 9 or s = {} then return #s; end if;\n",
            "return 1 + weigh(s less arb s, i div 2); end proc;\n",
            "proc note(x); text +:= str x;\n",
            "if #text > 300 then print(text); text := ''; end if; end proc;\n"])


def generate(seed: int) -> Program:
    return Program(Searches(seed).program())
