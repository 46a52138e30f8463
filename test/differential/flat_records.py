"""Random programs over lists of records of one shape, which may lie side by side."""

from dice import Dice
from syntax import STATEMENT, Node, Program

# Fields in terms of an integer `@` that is not negative. The first of a record is a number.
NUMBERS = ["@ * 7 mod 23", "@ * 300007", "@ / 4", "@ * 1.0e-39", "0.5 - @", "2 ** (@ mod 70)",
           "if odd (@) then @ else @ / 2 end"]
REALS = ["@ / 4", "@ * 1.0e-39", "0.5 - @", "float (@ mod 5)"]
OTHERS = ["odd (@)", "str (@)", "'a longer name ' + str (@)", "{@ mod 5}", "[@, 0.5]",
          "if @ mod 3 = 0 then om else @ end", "if @ mod 4 = 0 then om else [@] end"]
GROWING = {"[1..@ mod 3]": "with:= i", "{@ * 100}": "with:= i", "'text of ' + str (@)": "+:= 'x'"}
STEPS = ["i", "i", "i + 1", "i * i", "i div 2", "n + i", "3"]
ORDERS = ["<", "<=", ">", ">=", "=", "/="]


class FlatRecords(Dice):
    def __init__(self, seed: int):
        super().__init__(seed)
        self.width = self.choose([2, 2, 3, 3, 4, 5, 8])
        sort = self.choose([REALS, NUMBERS, NUMBERS + OTHERS, NUMBERS + OTHERS + [*GROWING] * 3])
        self.fields = [self.choose(REALS if sort is REALS else NUMBERS),
                       *(self.choose(sort) for _ in range(self.width - 1))]
        self.is_careless = self.chance(35)  # of holes and of indices

    def field(self, at: int) -> str:
        return f"({self.fields[at - 1].replace('@', f'({self.choose(STEPS)})')})"

    def literal(self) -> str:
        return f"[{', '.join(self.field(at) for at in range(1, self.width + 1))}]"

    def position(self) -> int:
        return self.random.randint(1, self.width)

    def key(self) -> str:
        wild = [str(self.width + 1), f"1 + i mod {self.width + 2}", "n - 3 - i"]
        return self.choose([str(self.position())] * 4 + [f"1 + i mod {self.width}"] +
                           wild * self.is_careless)

    def index(self, name: str) -> str:
        if self.is_careless and self.chance(20):
            return self.choose([f"#{name} + 1", f"#{name} + 3", "i", "n - 2 - i", "2 ** 70"])
        return self.choose([f"1 + i mod #{name}", f"1 + i * 7 mod #{name}", "1", f"#{name}"])

    def item(self) -> str:
        name = self.choose("sst")
        return f"{name}({self.index(name)})"

    def record(self) -> str:
        either = f"(if odd i then {self.item()} else {self.choose([self.literal(), 'r'])} end)"
        return self.choose([self.literal(), self.literal(), self.item(), self.item(), "r", either,
                            f"({self.item()} ? r)", *["om"] * self.is_careless])

    def targets(self) -> str:
        names = [self.choose([name, name, "-"]) for name in "bcdefgh"]
        return f"[a, {', '.join(names[:self.width - self.chance(80)])}]"

    def update(self, record: str) -> str:
        at = self.position()
        change = GROWING.get(self.fields[at - 1])
        return self.choose([
            f"{record}({at}) := {self.field(at)};", f"{record}(1) +:= {self.field(1)};",
            f"{record}({at}) {change};" if change else f"{record}(1) *:= -1;"])

    def read(self) -> str:
        s = self.choose("st")
        part = self.choose([f"{s}(2..)", f"{s}(1..i)", f"reverse {s}", f"{s}(..i) + [r] + t(i..)"])
        return self.choose([
            f"note({self.item()}({self.key()}));", f"sum +:= {self.item()}(1);",
            f"{self.targets()} := {self.item()}; note([a, b]);", f"note(r({self.key()}));",
            f"for {self.targets()} in {s} loop sum +:= a ? 1; end loop; note(b);",
            f"for p = {s}(j) | p /= om and p(1) > j loop r := p; end loop;",
            f"for p in {part} loop sum +:= (p ? r)(1); end loop;", f"note(#({part}));",
            f"note({self.item()}({self.choose(['1..2', '2..', f'2..{self.width}'])}));",
            f"if {self.item()}(1) {self.choose(ORDERS)} r(1) then r := {self.record()}; end if;",
            f"note({self.item()} {self.choose(ORDERS[4:])} {self.record()});",
            f"if i mod 9 = 0 then note({self.record()}); end if;",
            f"if exists p in {s} | is_tuple p and p(1) < 3 then note(p({self.key()})); end if;",
            f"best := om; for p in {s} | best = om or p(1) > best(1) loop best := p; end loop;"
            " note(best);", f"sum +:= weight({self.record()}, i mod 2);"])

    def write(self) -> str:
        s = self.choose("sst")
        one, other = f"{s}({self.index(s)})", f"{s}({self.index(s)})"
        return self.choose([
            f"{one} := {self.record()};", f"{s} with:= {self.record()};", self.update(one),
            self.update(one), f"[{one}, {other}] := [{other}, {one}];", self.update("r"),
            f"r := {one}; {self.update('r')} {one} := r;", f"{s}(#{s} + 1) := {self.record()};",
            f"r := {one} ? r; if odd i then {self.update('r')} end if; {one} := r;",
            f"if #{s} > 2 then r {self.choose(['fromb', 'frome'])} {s}; end if;",
            f"for j in [1..#{s}] loop {self.update(f'{s}(j)')} end loop;", f"turn({one}, i);",
            f"sift({s}, {self.record()});", f"rows(1 + i mod 3) with:= {self.record()};",
            f"named(i mod 2) with:= {self.record()};"])

    def reshape(self) -> str:
        s, t = self.choose("st"), self.choose("st")
        return self.choose([
            f"{s} := {t};", f"{s} := {t}(1..3) + [{self.record()}] + {s}(#{s} div 2 + 1..);",
            f"{s} := [p in {t} | p /= om and p(1) /= i] + [{self.literal()}, {self.record()}];",
            f"{s} := [{self.choose(['p', self.record()])} : p in {t}] with {self.literal()};",
            f"{s} := reverse {t} with r;", f"{s}({self.choose(['i', f'#{s} + 2'])} + 1) := r;",
            f"{s}(2..3) := {t}(1..2);", f"{s} := 2 * {t}(1..3);",
            f"{s} := rows(1 + i mod 3) + named(0) + [r];", f"{s} := 3 * [{self.literal()}];",
            f"if i = 2 then note({s} = {t}); note(#{{{s}, {t}}}); note(r in {s}); end if;"])

    def loop(self) -> Node:
        makers = [self.read] * 3 + [self.write] * 3 + [self.reshape]
        body = [Node([self.choose(makers)(), "\n"], STATEMENT, "")
                for _ in range(self.random.randint(1, 4))]
        if self.chance(15):
            return Node(["for i in [1..n] loop try\n", *body,
                         "catch problem => note(problem.message); end try; end loop;\n"],
                        STATEMENT, "")
        return Node(["for i in [1..n] loop\n", *body, "end loop;\n"], STATEMENT, "")

    def program(self) -> Node:
        constant = ", ".join(["0.5"] * self.width)
        start = self.choose(["[]", "[]", f"[[{constant}]]", f"2 * [[{constant}]]"])
        return Node([
            f"var text := ''{self.choose(['', '', ', s', ', t, r'])};\n",
            f"n := {self.choose([5, 12, 40, 70])}{self.choose(['', ' + #command_line'])};\n",
            f"sum := 0; rows := 3 * [[]]; named := {{[0, []], [1, []]}}; t := {start};\n",
            f"s := [{self.literal()} : i in [1..n]];\n",
            f"for i in [1..4] loop r := {self.literal()}; t with:= r; end loop; r := s(1);\n",
            *(self.loop() for _ in range(self.random.randint(2, 4))),
            "for p in s + t + rows(1) + named(1) loop\n",
            f"[{', '.join('abcdefgh'[:self.width])}] := p;\n",
            f"print({', '.join('abcdefgh'[:self.width])}); end loop;\n",
            "print(r, sum, text);\n",
            "proc weight(p, k); return if k = 0 then p(1) else weight(p, k - 1) end; end proc;\n",
            "proc turn(rw p, k); if odd k then p(1) := -p(1); end if; end proc;\n",
            "proc sift(rw heap, p); k := #heap + 1;\n",
            "while k > 1 and heap(k div 2)(1) > p(1) loop heap(k) := heap(k div 2); k div:= 2;\n",
            "end loop; heap(k) := p; end proc;\n",
            "proc note(x); text +:= str x;\n",
            "if #text > 300 then print(text); text := ''; end if; end proc;\n"])


def generate(seed: int) -> Program:
    return Program(FlatRecords(seed).program())
