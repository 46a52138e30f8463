"""Random nests of loops over vectors and matrices, whose layouts differ and widen on the way."""

from random import Random

from dice import Dice
from syntax import STATEMENT, Node, Program

VECTORS, MATRICES, SCALARS, COUNTERS = ["a", "b", "c"], ["m", "w"], ["x", "y"], ["i", "j", "k"]
# Items of each layout, in terms of an index `@`.
ITEMS = {
    "bytes": ["@ mod 3", "0", "1", "127 - @ mod 2", "-(@ mod 129)"],
    "integers": ["@", "@ * 1000", "2147483647 - @", "-2147483648 + @", "@ * @ mod 7"],
    "words": ["@ * 2 ** 33", "2 ** 62 - @", "if @ = 2 then 2 ** 40 else @ end"],
    "reals": ["@ / 4", "0.5", "1.0e-300 * @", "1.0e300 * @", "-0.0"],
    "mixed": ["if odd @ then @ else @ / 2 end", "val str (@ mod 5)", "val (str @ + '.5')"],
    "zeros": ["0", "0", "if @ = 1 then 1 else 0.0 end", "if @ mod 3 = 0 then -@ else @ / 4 end",
              "if odd @ then 2147483647 else 1.0e-200 end", "if @ = 2 then 0.0 / 0.0 else 0 end"],
    "booleans": ["odd @", "false", "@ > 2"],
}
NUMERIC = [name for name in ITEMS if name != "booleans"]
WIDENING = ["128", "-129", "2147483648", "-2147483649", "2 ** 62", "0.25", "1.0e-200"]
RANGES = ["[1..n]", "[1..n]", "[1..n]", "[2..n - 1]", "[2..n]", "[n, n - 1..1]",
          "[1..3]", "[3, 2..1]", "[1, 3, 2]",
          "[n - 1, n - 2..2]",
          "[1, 3..n]", "[gap, 2 * gap..n]", "[n..n - 1]", "[1..n div 2]"]


class Nests(Dice):
    def __init__(self, seed: int):
        super().__init__(seed)
        usual = self.choose(NUMERIC)
        self.families = [usual] * 3 + [self.choose(NUMERIC)]
        self.is_whole = set(self.families) <= {"bytes", "integers", "words"}
        self.counters: list[str] = []

    def vector(self, family: str) -> str:
        item = self.choose(ITEMS[family])
        return self.choose([
            f"[{item.replace('@', 'q')} : q in [1..n]]",
            f"[{item.replace('@', 'q')} : q in [1..n]]",
            f"n * [{item.replace('@', '1')}]",
            f"[{item.replace('@', 'q')} : q in [1..2 * n]](n + 1..)",
            f"unstr str [{item.replace('@', 'q')} : q in [1..n]]",
            *["[1..n]"] * (family == "integers"),
        ])

    def matrix(self) -> str:
        row = self.vector(self.choose(self.families))
        other = self.vector(self.choose(self.families))
        return self.choose([f"[{row} : p in [1..n]]", f"n * [{row}]",
                            f"[if p = 2 then {other} else {row} end : p in [1..n]]"])

    def index(self) -> str:
        counter = self.choose(self.counters[-1:] * 2 + self.counters) if self.counters else "1"
        if self.chance(2):
            return self.choose([f"{counter} - 1", f"{counter} + 1", f"{counter} + gap"])
        return self.choose([counter] * 5 + [f"n + 1 - {counter}", "1", "n", "gap",
                                            f"{counter} mod n + 1", f"({counter} + 1) div 2"])

    def element(self) -> str:
        if self.chance(50):
            return f"{self.choose(VECTORS)}({self.index()})"
        return f"{self.choose(MATRICES)}({self.index()})({self.index()})"

    def neighbour(self) -> str:
        counter, name = self.counters[-1], self.choose(VECTORS + [f"m({self.index()})"])
        return self.choose([f"if {counter} > 1 then {name}({counter} - 1) else 0 end",
                            f"if {counter} < n then {name}({counter} + 1) else 1 end",
                            f"if {counter} > gap then {name}({counter} - gap) else x end",
                            f"({name}({counter} + 2) ? 3)",
                            f"(min/ {name}(1 max ({counter} - 1)..{counter} + 1))",
                            f"(+/ [{name}(z) : z in [{counter}..n min ({counter} + 2)]])"])

    def number(self, depth: int = 2) -> str:
        if not depth or self.chance(30):
            leaves = [self.element()] * 4 + [self.choose(SCALARS), self.choose(["1", "2", "100"])]
            return self.choose(leaves + ([self.neighbour(), self.counters[-1]]
                                         if self.counters else []))
        left, right = self.number(depth - 1), self.number(depth - 1)
        return self.choose([f"({left} + {right})", f"({left} - {right})", f"({left} max {right})",
                            f"({left} min {right})", f"(abs {left})", f"(-{left})",
                            f"(({left} * {right}) mod 1009)" if self.is_whole else f"({left} / 4)",
                            *[f"({left} * ({right} max -1 min 1))"] * (not self.is_whole)])

    def condition(self) -> str:
        return self.choose([f"{self.number(1)} {self.choose(['<', '>=', '='])} {self.number(0)}",
                            f"flags({self.index()})", f"not flags({self.index()})",
                            f"{self.index()} = gap",
                            f"{self.element()} in [{self.element()}, {self.index()}]"])

    def rare_update(self) -> str:
        matrix, vector = self.choose(MATRICES), self.choose(VECTORS)
        widening = self.choose(WIDENING[:-2] if self.is_whole else WIDENING)
        return self.choose([
            f"{self.element()} := {widening};", f"{self.element()} := {widening};",
            f"saved := {self.choose([matrix, vector, f'{matrix}({self.index()})'])};",
            f"kept with:= {self.choose([vector, f'{matrix}({self.index()})'])};",
            f"{matrix}({self.index()}) := {self.choose([vector, f'w({self.index()})'])};",
            f"{vector} := {matrix}({self.index()});", "[a, b] := [b, a];", "[m, w] := [w, m];",
            f"{vector}(#{vector} + 1) := {self.number(1)};", f"{vector} with:= {self.number(1)};",
            f"{matrix}({self.index()}) with:= {self.number(0)};", f"bump({vector}, gap);",
            f"kept with:= [{self.number(1)} / 2, {self.choose(['0.5', 'x', 'n / 3'])}];",
            f"{vector}(n + 2) := 7;", f"{vector}(n + 1) := om;",
        ])

    def recurrence(self) -> str:
        name = self.choose(VECTORS + [f"m({self.choose(['2', 'gap'])})"])
        counter = self.counters[-1] if self.counters else "2"
        other = f"{name}({counter} {self.choose(['-', '-', '+'])} 1)"
        return f"{name}({counter}) := {other} {self.choose(['+', 'max'])} {self.number(0)};"

    def earlier(self, counter: str, first: int) -> str:
        """A term that reads the list that is being filled."""
        choices: list[list[int]] = [[], [1], [1], [2], [1, 2], [0]] if first > 1 else [[]]
        lags = self.choose(choices)
        return "".join(f" {self.choose(['+', 'max'])} out({counter} - {lag})" for lag in lags)

    def update(self) -> str:
        if self.chance(20):
            return self.rare_update()
        return self.choose([
            f"{self.element()} := {self.number()};", f"{self.element()} := {self.number()};",
            f"{self.element()} {self.choose(['+', '-', 'max', 'min'])}:= {self.number(1)};",
            f"{self.choose(SCALARS)} {self.choose(['+', 'max', ''])}:= {self.number()};",
            self.recurrence(), f"flags({self.index()}) := {self.condition()};",
            f"out with:= {self.number(1)};", f"if {self.condition()} then met := true; end if;",
        ])

    def statement(self, depth: int) -> Node:
        parts: list[Node | str]
        if depth and (not self.counters or self.chance(45)):
            parts = self.loop(depth)
        elif self.chance(30):
            leave = [self.choose(["quit;", "continue;"])] * self.chance(10)
            parts = [f"if {self.condition()} then ", self.statement(0), *leave, " end if;\n"]
        else:
            parts = [self.update(), "\n"]
        return Node(parts, STATEMENT, "")

    def loop(self, depth: int) -> list[Node | str]:
        counter = COUNTERS[len(self.counters)]
        head = f"{counter} in {self.choose(RANGES)}"
        if self.chance(15):
            head = f"y = {self.choose(VECTORS)}({counter}) | {counter} <= n"
        self.counters.append(counter)
        parts: list[Node | str]
        if self.chance(25):
            every = f"[{self.number()} : {counter} in [1..n]]"
            some = f"[{self.number()} : {head}{'' if '|' in head else ' | ' + self.condition()}]"
            parts = [self.choose([f"{self.choose(VECTORS)} := {every};", f"out := {some};",
                                  f"x := x {self.choose(['+', 'max'])}/ {some};",
                                  f"y := ({self.choose(['+', 'max', 'min'])}/ {some}) ? 7;",
                                  f"y := +/ {every};", f"out := [z + 1 : z in {every}];"]), "\n"]
        elif self.chance(15):
            start, first = self.choose([("[]", 1), ("[]", 1), ("[x, y]", 3), ("[]", 2), ("[x]", 1),
                                        ("[x, y]", 3), ("[x]", 2)])
            parts = [f"out := {start};\nfor {counter} in [{first}..n] loop\n",
                     f"out({counter}) := {self.number()}{self.earlier(counter, first)};\n",
                     *[self.statement(0)] * self.chance(40), "end loop;\n"]
        else:
            body = [self.statement(depth - 1) for _ in range(self.random.randint(1, 3))]
            parts = [f"for {head} loop\n", *body, "end loop;\n", "y ?:= 1;\n"]
        self.counters.pop()
        return parts

    def program(self) -> Node:
        size = self.choose([3, 4, 5, 9, 17, 17, 40, 70])
        start = [f"n := {size}{self.choose(['', ' + #command_line'])};\n",
                 f"gap := {self.choose(['2', '3', 'n div 2 + 1'])};\n",
                 *(f"{name} := {self.vector(self.choose(self.families))};\n" for name in VECTORS),
                 *(f"{name} := {self.matrix()};\n" for name in MATRICES),
                 *(f"{name} := {self.choose(ITEMS[self.families[0]]).replace('@', 'n')};\n"
                   for name in SCALARS),
                 f"flags := {self.vector('booleans')};\nout := kept := saved := [];\n",
                 "met := false;\n"]
        depth = 3 if size < 10 else 2
        nests = [self.statement(depth) for _ in range(self.random.randint(1, 2))]
        end = ["print(met);\n",
               "print(a, b, c, x, y, flags, out, saved, #kept, kept(1), kept(#kept max 1));\n",
               "print(m, w, a = b, #{a, b, c, m(1), w(n)}, a + flags, reverse c, x in a);\n",
               "proc bump(rw t, at); t(at) +:= 1; end proc;\n"]
        return Node([*start, *nests, *end])


class Sweeps(Nests):
    """Long, flat loops that mostly keep to their layouts, so that they run in batches."""

    def __init__(self, seed: int):
        super().__init__(seed)
        self.families = [self.choose(["bytes", "integers", "integers", "reals", "zeros"])]
        self.is_whole = self.families[0] not in ("reals", "zeros")
        self.counters = ["i"]

    def index(self) -> str:
        return self.choose(["i"] * 6 + ["i - 1", "i + 1", "i - gap", "i + gap", "n + 1 - i", "20"])

    def element(self) -> str:
        return f"{self.choose(VECTORS * 2 + ['m(2)', 'm(gap mod 3 + 1)'])}({self.index()})"

    def number(self, depth: int = 2) -> str:
        if not depth or self.chance(25):
            return self.choose([self.element()] * 6 + ["y", "i", "gap", "3", "ichar text(i)"])
        left, right = self.number(depth - 1), self.number(depth - 1)
        whole = [f"({left} mod 7)", f"({left} div 4)", f"({left} rem 3)", f"({left} bit_xor 5)"]
        real = [f"({left} / {right})", f"(sqrt abs {left})", f"(float i - {left})"]
        return self.choose([*(f"({left} {sign} {right})" for sign in "+ - * max min".split()),
                            f"(abs {left})", f"(-{left})", *(whole if self.is_whole else real),
                            f"if {self.condition()} then {left} else {right} end"])

    def condition(self) -> str:
        sign = self.choose(['<', '>=', '=', '/='])
        return self.choose([f"{self.number(1)} {sign} {self.number(0)}",
                            f"flags({self.index()})", "not flags(i)", "odd i", "i = 33"])

    def update(self) -> str:
        total = "+" if self.is_whole else "max"
        return self.choose([
            f"{self.element()} := {self.number()};", f"{self.element()} := {self.number(1)};",
            f"{self.element()} {self.choose(['+', '-', 'max', 'min'])}:= {self.number(1)};",
            f"x {self.choose([total, total, 'min'])}:= {self.number(1)};", "at -:= 1;",
            f"if {self.element()} < x then [x, at] := [{self.element()}, i]; end if;",
            f"flags(i) := {self.condition()};", f"out with:= {self.number(1)};",
            f"if {self.element()} = y then {self.choose(['quit;', self.rare_update()])} end if;",
        ])

    def sweep(self) -> Node:
        head = f"i in {self.choose(['[10..n - 9]', '[n - 9, n - 10..10]', '[gap + 1..n - gap]'])}"
        some = f"[{self.number()} : {head}]"
        walked = f"[{self.choose(['z * i', 'z max y', '-z'])} : z = {self.choose(VECTORS)}(i)]"
        body = [self.statement(0) for _ in range(self.random.randint(1, 2))]
        if self.chance(57):
            return Node([f"for {head} loop\n", *body, "end loop;\n"], STATEMENT, "")
        text = self.choose([f"out := {self.choose([some, walked])};\n",
                            f"x := x {self.choose(['+', 'max'])}/ {self.choose([some, walked])};\n",
                            f"print(exists {head} | {self.condition()}, i);\n"])
        return Node([text], STATEMENT, "")

    def program(self) -> Node:
        family = self.families[0]
        start = [f"n := {self.choose([40, 53, 70, 99])} + #command_line;\n",
                 *(f"{name} := {self.vector(family)};\n" for name in VECTORS),
                 f"m := w := [{self.vector(family)} : p in [1..3]];\n",
                 *(f"{name} := {self.choose(ITEMS[family]).replace('@', 'n')};\n"
                   for name in SCALARS),
                 f"flags := {self.vector('booleans')};\nout := kept := saved := [];\n",
                 "text := 'abc' * n;\nat := 0;\n",
                 f"for gap in {self.choose(['[1..9]', '[8, 7, 2]', '[3..4]'])} loop\n"]
        end = ["print(x, at, out); out := [];\nend loop;\n",
               "print(a, b, c, m, flags, saved, #kept);\n",
               "proc bump(rw t, at); t(at) +:= 1; end proc;\n"]
        return Node([*start, *(self.sweep() for _ in range(3)), *end])


class PairSweeps(Sweeps):
    """Likewise over lists of pairs, most of which are packed."""

    def __init__(self, seed: int):
        super().__init__(seed)
        self.families, self.is_whole = ["integers"], True

    def pair(self) -> str:
        return self.choose(["ps(i)", "ps(i)", "ps(i + 1)", "ps(n + 1 - i)", "ps(gap)", "spot",
                            f"[{self.number(0)}, i]"])

    def number(self, depth: int = 2) -> str:
        if self.chance(45):
            return f"ps({self.index()})({self.choose(['1', '2'])})"
        if depth and self.chance(15):
            return f"({super().number(depth - 1)} ** 2)"
        return super().number(depth)

    def update(self) -> str:
        return self.choose([
            f"out with:= {self.pair()};",
            f"x {self.choose(['+', 'max', 'min'])}:= {self.number()};",
            f"if {self.pair()} {self.choose(['=', '/='])} {self.pair()} then at +:= i; end if;",
            f"[u, v] := {self.pair()}; x +:= u * v;", f"a(i) := {self.number(1)} mod 99;",
            f"if {self.condition()} then spot := {self.pair()}; end if;"])

    def program(self) -> Node:
        first = self.choose(["q mod 7 - 3", "134217700 + q", "-134217700 - q", "q * q"])
        odd = self.choose(["", "", "ps(30)(2) := 1;", "ps(41) := [2 ** 40, 1];", "ps(25) := om;"])
        start = f"ps := [[{first}, q mod 5] : q in [1..120]]; {odd} spot := ps(9);\n"
        return Node([start, super().program()])


def generate(seed: int) -> Program:
    draw = Random(seed).random()
    return Program((PairSweeps if draw < 0.15 else Sweeps if draw < 0.5 else Nests)(seed).program())
