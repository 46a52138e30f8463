"""Random programs over maps and sets whose keys have one shape, until they outgrow it."""


import dense_maps
import row_keys
import symbol_keys
from dice import Dice
from syntax import STATEMENT, Node, Program

# Leaves of each sort, in terms of an integer `@` that is mostly small and grows slowly.
LEAVES = ["@ mod 7", "@ mod 7", "@ div 3", "@ div 3", "5 - @ div 4", "@ mod 3 - 1", "@ * 37 mod 11",
          "@ * @", "@ * 2 ** 26", "2 ** 62 - 90 + @", "-(2 ** 62) + 40 - @", "odd @",
          "char (97 + @ mod 9)", "char (250 + @ mod 6)", "str (@ mod 13)", "{2 + @ mod 3, 6}",
          "{@ mod 5, @ div 9}", "{@ mod 4 - 1}", "{char (97 + @ mod 3), 'x'}", "atoms(1 + @ mod 4)",
          "{b in 'abc' | @ mod ichar b mod 3 = 2}", "@ * 37 mod 120", "@ * 7 mod 61 - 31",
          "{[@ mod 3, @ mod 5], [@ mod 7, @ div 40]}", "{[b, @ mod b] : b in [2..7] | @ mod b > 1}",
          "{[b div 3, b mod 3] : b in [0..8] | odd (@ div 2 ** b)}", "{[@ mod 23, @ div 23]}"]
STRANGERS = ["0.5", "'a long string'", "2 ** 70", "[]", "[1, 2]", "{}", "true", "-1000000", "'a'"]
# Edges, and pairs that lie in a band or on a small grid.
COUPLES = ["{@, @ + 1}", "{@ * 3, @ div 2 + 1}", "{@ mod 9, @ div 9 + 9}", "{@ + 70, @ mod 11 - 4}",
           "{@ * 7 mod 90, @}", "[@, @ + @ mod 3]", "[@ * 5 mod 8, @ mod 9 - 3]"]
VALUES = ["@", "@ mod 4", "1", "@ * 2 ** 59", "{@ mod 3}", "{@ * 1000}", "[@, 'v']", "@ / 2"]
NAMES = ["'age'", "'10'", "'department'", "'111111111'", "'x'"]
STEPS = ["i", "i", "i + 1", "i - 1", "n - i", "i * 7 mod n", "i div 2", "i + n", "3"]

CLASSIC_LEAVES = ["@ // 7", "@ / 3", "5 - @ / 4", "@ * 100000", "str. (@ // 13)",
                  "<@ // 2, @ // 5>", "{@ // 4}"]
CLASSIC_VALUES = ["@", "@ // 4", "{@ // 3}", "<@ // 3, 1>", "'a long string'"]


class Keyed(Dice):
    def __init__(self, seed: int):
        super().__init__(seed)
        self.shape = self.draw_shape(2) if self.chance(80) else f"({self.choose(LEAVES)})"
        if self.chance(25):
            self.shape = self.choose(COUPLES)
        if self.chance(40):
            self.shape = self.shape.replace("@", self.with_stranger(), 1)
        self.value = self.choose(VALUES)

    def with_stranger(self) -> str:
        return f"(if @ = n - 2 then {self.choose(['-3000', '2 ** 40', 'n * n'])} else @ end)"

    def draw_shape(self, depth: int) -> str:
        leaves = LEAVES[:7] if self.chance(50) else LEAVES
        if self.chance(12):
            leaf, size = self.choose(leaves).replace("@", "(@ div k)"), self.choose([4, 5, 9, 16])
            return f"[{leaf} : k in [1..{size}]]"
        items = [self.draw_shape(depth - 1) if depth and self.chance(15) else self.choose(leaves)
                 for _ in range(self.choose([1, 2, 2, 2, 2, 3, 3, 4]))]
        if self.chance(8):
            items[0] = f"if @ = n - 5 then {self.choose([*STRANGERS, 'om'])} else {items[0]} end"
        return f"[{', '.join(items)}]"

    def key(self) -> str:
        step = self.choose(STEPS)
        if self.chance(3):
            return f"(if i = n div 2 then {self.choose(STRANGERS)} else key({step}) end)"
        return f"key({step})" if self.chance(25) else self.shape.replace("@", f"({step})")

    def access(self) -> str:
        key, f, s = self.key(), self.choose("fg"), self.choose("st")
        value = self.value.replace("@", "i")
        return self.choose([
            f"{f}({key}) := {value};", f"{f}({key}) := {value};", f"{s} with:= {key};",
            f"{s} with:= {key};", f"{f}({key}) := om;", f"{s} less:= {key};", f"c({key}) +:= i;",
            f"c({key}) := (c({key}) ? 5) + 1;", f"k := {key}; c(k) := (c(k) ? 0) max i;",
            f"r{{{key}}} with:= i mod 5;", f"r with:= [{key}, i mod 3];", f"sum +:= #r{{{key}}};",
            f"if {key} in {s} then sum +:= i; end if;", f"sum +:= c({key}) ? 0;",
            f"if {key} in domain {f} then sum +:= 3; end if;", f"note({f}({key}));",
            f"k := {key}; if k notin {s} then {s} with:= k; {f}(k) := {value}; end if;",
            f"if {f}({key}) = om then sum +:= 1; end if;",
            f"k := {key}; if k notin {s} then {s} with:= k; saved with:= [k, i]; end if;",
            f"record({self.choose(NAMES)}) := {self.choose([value, value, 'om'])};",
            f"note(record({self.choose(NAMES)})); record('count') +:= 1;",
            f"record({self.choose(['str (i mod 20)', 'i', key, '9 * str (i mod 3)'])}) := i;",
            f"if i mod 5 in r{{{key}}} then sum +:= 7; end if;",
            f"if [{key}, i mod 3] notin r then sum +:= 9; end if;",
            f"r{{{key}}} with:= i * {self.choose([1, 9, 700])};",
            f"note({{{key}, {self.key()}, {self.key()}, {key}}});",
            f"c({key}) := i; if i < 70 and odd i then note([[k, v] : v = c(k)]); end if;",
            f"if odd i then k from {s}; note(k); end;",
            f"if i mod 17 = 0 then saved with:= {self.choose('fstcr')}; end if;",
            f"if i mod 13 = 0 then note(arb {self.choose('fstcr')}); end if;",
            f"if i mod 19 = 0 then sum +:= #{{{self.choose('fstc')}, {s}, {f}}}; end if;",
        ])

    def tally(self) -> str:
        """Two of these commute only if they are of one manner."""
        start, modulus = self.choose("0001"), self.choose(["", " mod 7", " mod 7", " mod 11"])
        return f"tally(v mod 3) := ((tally(v mod 3) ? {start}) + v){modulus};"

    def whole(self) -> str:
        f, s = self.choose("fgc"), self.choose("st")
        return self.choose([
            f"for v = {f}(k) loop note([k, v]); end loop;", "for [k, v] in r loop note(k); end;",
            f"for [k, v] in {f} loop saved with:= k; end loop;", f"for k in {s} loop note(k); end;",
            f"for j in [1..5] loop note([v : v = {f}(k)]); note([p : p in {s}]); end loop;",
            "sum +:= 0 +/ [v : v = c(k)];", f"for v = {f}(k) loop {f}(k) := #str v; end loop;",
            f"{s} := domain {f};", f"s := s {self.choose(['+', '-', '*', 'mod'])} t;",
            f"g := {{[k, #str k] : k in {s}}};", "t := {k : [k, v] in r | v > 1};",
            f"for k in {s}, v in r{{k}} | v notin met loop met with:= v; sum +:= v; end loop;",
            f"for k in {s}, v in r{{k}} | first(v) = om loop "
            f"first(v) := {self.choose('knv')}; end;",
            f"for k in {s}, v in r{{k}} loop first(v + 9) := {self.choose('kn')}; end loop;",
            f"for k in {s}, v in {f}(k) loop met with:= #str v; end loop;" * self.chance(30),
            f"near := {{[j mod 9, {self.choose(LEAVES).replace('@', 'j')}] : j in [1..n]}}; "
            "note({y : j in [2..6], y in near{j}}); note(near);",
            f"{s} := {{k in {self.choose('st')} | #str k mod 3 > 0}};",
            f"for v = c(k) loop {self.tally()} if odd v then {self.tally()} end if; end loop;",
            f"note(exists v = {f}(k) | k in {s}); note(k);", "note([s = t, f = g, s subset t]);",
        ])

    def statement(self) -> Node:
        if self.chance(35):
            return Node([self.whole(), "\n"], STATEMENT, "")
        body = [Node([self.access(), "\n"], STATEMENT, "")
                for _ in range(self.random.randint(1, 4))]
        order = self.choose(["[1..n]", "[1..n]", "[n, n - 1..1]", "[1, 4..2 * n]"])
        return Node([f"for i in {order} loop\n", *body, "end loop;\n"], STATEMENT, "")

    def standard(self) -> Node:
        return Node([
            "var n, atoms, text := '';\n",
            f"n := {self.choose([9, 30, 70, 150, 400])}{self.choose(['', ' + #command_line'])};\n",
            "atoms := [newat : j in [1..4]]; sum := 0; saved := []; tally := record := {};\n",
            "f := {}; g := {}; c := {}; r := {}; s := {}; t := {}; met := {}; first := {};\n",
            *(self.statement() for _ in range(self.random.randint(3, 7))),
            "for x in [f, g, c, r, s, t, met, first, saved] loop note(x); print(#x, text); end;\n",
            "print(sum, tally, record);\n",
            f"proc key(j); return {self.shape.replace('@', 'j')}; end proc;\n",
            "proc note(x); h := val text(1..18) ? 0;\n",
            "for b in str x loop h := (h * 31 + ichar b) mod 1000000007; end;\n",
            "text := str h; end;\n",
        ])

    def classic_access(self, leaves: list[str]) -> str:
        step = self.choose(["i", "i", "(i + 1)", "(n - i)", "(i * 7 // n)"])
        keys = [leaf.replace("@", step) for leaf in leaves]
        path, value = ", ".join(keys), self.value.replace("@", "i")
        return self.choose([
            *[f"f({path}) = {value};", f"if f({path}) ne. om. then sum = sum + i;;"] * 3,
            f"f({path}) = om.;", f"<{path}, {value}> in f;", f"<{path}, {value}> out f;",
            f"f{{{path}}} = {{i // 2, 1}};", f"sum = sum + #f{{{keys[0]}}} + #f{{{path}}};",
            f"if <{path}, {value}> ∈ f then sum = sum + 1;;", "if (i // 23) eq. 0 then g = f;;",
            f"if i eq. 11 then h = f{{{keys[0]}}};;", f"if i eq. (n - 2) then f({keys[0]}) = 1;;",
            f"if (i // 9) eq. 0 then f = f lesf ({keys[0]});;",
        ])

    def classic(self) -> Node:
        leaves = [self.choose(CLASSIC_LEAVES) for _ in range(self.choose([2, 2, 3, 3, 4]))]
        self.value = self.choose(CLASSIC_VALUES)
        loops = [Node(["(1 <= ∀i <= n)\n",
                       *(Node([self.classic_access(leaves), "\n"], STATEMENT, "")
                         for _ in range(self.random.randint(1, 4))),
                       "end ∀i;\n", "print f;\n" * self.chance(30)], STATEMENT, "")
                 for _ in range(self.random.randint(2, 4))]
        return Node([f"n = {self.choose([12, 40, 150])}; sum = 0; f = nl.; g = nl.; h = nl.;\n",
                     *loops, "print sum, #f, f, g, h;\n"])


def generate(seed: int) -> Program:
    maker = Keyed(seed)
    if maker.chance(35):
        return dense_maps.generate(seed)
    if maker.chance(25):
        return row_keys.generate(seed)
    if maker.chance(30):
        return symbol_keys.generate(seed)
    if maker.chance(20):
        return Program(maker.classic(), "classic")
    return Program(maker.standard())
