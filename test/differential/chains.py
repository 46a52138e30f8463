"""Random chains of tests against constants, some long enough to be split, whose arms do unlike
things and leave in several ways."""

from collections.abc import Callable

from dice import Dice
from syntax import STATEMENT, Node, Program

KEYS = ["{}", "{}", "{}0007", "'k{}'", "'the key of arm {}'"]
NUMBERS = ["a", "a", "i", "b", "#t", "g", "3", "17"]
# Each `%` is a number.
WORK = ["a := (a * 3 + %) mod 1009;", "b +:= %;", "b := b / 2 + %;", "t with:= %;",
        "t(1) +:= %;", "g := (g + %) mod 97;", "note(%);", "w +:= str %;", "[a, g] := [#t, a];",
        "for j in [1..3] loop a := (a + j + %) mod 89; end loop;", "u := [%, w];",
        "if odd i then b := %; end if;", "pass;"]
RARE = ["a := 5 div (i - 7);", "a := om;", "b := 2 ** 70;", "stop;", "goto done;", "@", "@", "@",
        "if i > 9 then @ end if;", "if i > 9 then @ end if;"]
IN_LOOP = ["continue;", "continue;", "quit;"]
IN_ROUTINE = ["return %;", "return [%, t];", "return;",
              "return if i > 3 then f(k, i - 3) else 0 end;"]
START = "a := 1; b := 0; t := [1]; w := '';\n"
NOTE = "proc note(v); notes with:= v; g +:= 1; end proc;\n"


class Chains(Dice):
    def __init__(self, seed: int):
        super().__init__(seed)
        self.count = self.choose([300, 520]) if self.chance(8) else self.random.randint(4, 14)
        self.key = self.choose(KEYS)
        self.work = self.random.sample(WORK, self.random.randint(1, 6))
        self.exits = self.choose([IN_LOOP, IN_ROUTINE])
        self.rare = self.random.sample(RARE, self.random.randint(0, 3))

    def holes(self) -> dict[str, Callable[[], str]]:
        return {"@": lambda: self.choose(self.exits), "%": lambda: self.choose(NUMBERS)}

    def arm(self, may_nest: bool = False) -> Node:
        if may_nest and self.random.randrange(self.count * 3) == 0:
            return self.chain("i mod 7", "{}", 6)
        steps = [self.choose(self.work) for _ in range(self.choose([1, 1, 2, 3]))]
        if self.rare and self.random.randrange(self.count) < 2:
            steps.append(self.choose(self.rare))
        return Node([self.filled(" ".join(steps)) + "\n"], STATEMENT, "")

    def chain(self, subject: str, key: str, count: int) -> Node:
        parts: list[Node | str] = [f"case {subject}\n"]
        for number in range(count):
            also = f", {key.format(self.random.randrange(count + 2))}" if self.chance(8) else ""
            parts += [f"when {key.format(number)}{also} => ", self.arm(subject == "k")]
        if self.chance(50):
            parts += ["otherwise => ", self.arm()]
        return Node([*parts, "end case;\n"])

    def program(self) -> Node:
        keys = [self.key.format(self.random.randrange(self.count + 2)) for _ in range(12)]
        keys += self.random.sample(["2.0", "'k'", "[1]", "-1"], self.choose([0, 0, 2]))
        start = f"var g, notes; g := 0; notes := []; keys := [{', '.join(keys)}];\n"
        chain = self.chain("k", self.key, self.count)
        if self.exits is IN_LOOP:
            return Node([start, START, "for k = keys(i) loop\n", chain,
                         "print(a, b); end loop;\ndone: print(a, b, t, u, w, g, notes);\n", NOTE])
        call = self.choose(["print(f(k, i));", "try print(f(k, i)); catch e => print(e); end try;"])
        return Node([start, f"print(f(keys(1), 2));\nfor k = keys(i) loop {call} end loop;\n"
                     "print(g, notes);\nproc f(k, i); ", START, chain,
                     f"done: return {self.choose(['a', 'b', '[a, b, t, u, w]'])}; end proc;\n",
                     NOTE])


def generate(seed: int) -> Program:
    return Program(Chains(seed).program())
