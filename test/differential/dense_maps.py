"""Random programs whose loops keep views of direct maps, while much happens to those maps."""

from dice import Dice
from syntax import STATEMENT, Node, Program

KEYS = ["@", "@", "@", "@ mod 9", "@ - 20", "@ * 3", "[@ mod 5, @ div 5]", "[@ div 4, @ mod 4]",
        "[@ mod 2, odd (@ div 2), @ div 4]", "[{@ mod 3, 4}, @ div 3]", "[@ div 4, {@ mod 4}]",
        "char (64 + @ mod 60)", "[char (97 + @ mod 3), @ div 3]", "{@ mod 6, 1}", "val str @",
        "names(1 + @ mod 9)", "@ * 7919 mod 1009"]
STEPS = ["i", "i", "i", "i + 1", "n - i", "i * 7 mod n", "i div 2", "j", "i + j", "2"]
FAR = ["i * 1000", "-i", "i + 3 * n"]
VALUES = ["i", "i mod 4", "i * 2 ** 58", "i / 4", "0.0 * (3 - i)", "i - 9"]
SETS = ["{1..n}", "{2, 5, j}", "{i, i + 3, 2 * n}", "spread", "{y in {1..9} | y > i}", "{-3..i}"]
TERMS = ["x * i", "x * 2 ** 59", "-x * 2 ** 59", "i - x"]
COLUMNS = ["j", "1 + x mod 3", "1 + i mod 4", "i"]


class DenseMaps(Dice):
    def __init__(self, seed: int):
        super().__init__(seed)
        self.shape = self.choose(KEYS)
        self.value = self.choose(VALUES)

    def key_of(self, step: str) -> str:
        return self.shape.replace("@", f"({step})")

    def key(self) -> str:
        is_far = self.random.randrange(25) == 0
        return self.key_of(self.choose(FAR if is_far else STEPS))

    def fold(self) -> str:
        found = f"fixed_map({self.key_of('x')})"
        term = self.choose([*TERMS, f"{found} ? 2", f"({found} ? x) + {self.choose(TERMS)}"])
        test = self.choose(["", "", " | odd x", " | x < i"])
        return f"{self.choose(['+', 'min', 'max'])}/ [{term} : x in {self.choose(SETS)}{test}]"

    def access(self) -> str:
        key, f, value = self.key(), self.choose("ffg"), self.value
        return self.choose([
            f"{f}({key}) := {value};", f"{f}({key}) +:= {value};", f"sum +:= {f}({key}) ? 3;",
            f"if {f}({key}) = om then {f}({key}) := {value}; end if;",
            f"{f}({key}) := ({f}({self.key()}) ? 1) + 1;", f"sum +:= fixed_map({key}) ? 1;",
            f"if {key} in domain {self.choose('fgr')} then sum +:= 2; end if;",
            f"{f}({key}) := if i mod 5 = 0 then om else {value} end;",
            f"for v in r{{{key}}} loop sum +:= v * #r{{{key}}}; end loop;",
            f"if i in r{{{key}}} then sum +:= 5; end if;", f"r with:= [{key}, i * 7];",
            f"if {f}({key}) = om then {f} with:= [{key}, {value}]; end if;",
            f"{f}({key}) := om;", f"{f} lessf:= {key};",
            f"k := {key}; r{{k}} less:= {self.choose('i2')} * 7;",
            f"if fixed_map({self.shape.replace('@', 'j')}) = 1 then sum +:= 1; end if;",
            f"for v = {f}(k) loop sum := (sum * 3 + #str k) mod 1009 + #str v; end loop;",
            f"if exists v = {f}(k) | v > j then sum +:= #str k; end if;",
            f"for [k, v] in {self.choose('fr')} | g(k) /= om loop g(k) +:= 1; end loop;",
            f"if exists [k, v] in {self.choose('fr')} | v >= i mod 9 then f(k) := 0; end if;",
            f"note({self.fold()});", f"sum +:= ({self.fold()}) ? 1;",
            f"for x in {self.choose(SETS)} loop sum +:= maps(j)({self.key_of('x')}) ? x; end loop;",
            f"for x in {self.choose(SETS)} loop sum +:= x * i; if x * 9 in spread then "
            "sum +:= 1; end if; end loop;",
            f"for x in [1..{self.choose('39')}] loop sum +:= rows(x)({self.choose(COLUMNS)}) ? 0; "
            "end loop;",
            f"for y in [1..4], x in [1..9] loop sum +:= rows(x)(y) * {self.choose('iy')}; end;",
            f"for x in [1..9] loop sum +:= rows(x)({self.choose(COLUMNS[:3])}); end loop;",
            f"shared({key}) +:= 1;", f"sum +:= shared({key}) ? 0;",
        ])

    def disturbance(self) -> str:
        f, key = self.choose("ffg"), self.key()
        action = self.choose([
            f"saved with:= {f};", f"g := {f};", "[f, g] := [g, f];", f"{f} := {{}};",
            f"{f} lessf:= {key};", f"seen with:= {f};", f"sum +:= #{{({f} in seen), f = g}};",
            f"note(arb {f});", f"note([p : p in {f}]);", f"note([[k, v] : v = {f}(k)]);",
            f"for v = {f}(k) loop {f}(k) := v + 1; end loop;", f"sum +:= 0 +/ [v : v = {f}(k)];",
            f"note([k : k in domain {f}]);", f"for k in domain {f} loop {f}(k) +:= 1; end loop;",
            f"sum +:= #[k in domain {self.choose('fr')} | g(k) /= om];",
            f"note(max/ range {f});", f"note(min/ range {self.choose('fr')});", f"keep({f});",
            "h := if odd j then f else g end; if #h > 9 then saved with:= h; end if;",
            f"{f} := {{[k, v] : [k, v] in {f} | v /= 2}};", "change_shared(i);",
            f"rows(1 + i mod 9)(2) := {self.value};", "rows(1 + i mod 9) := [i, j, 3, 4];",
            "saved with:= shared;", f"{f} := fixed_map;", f"r := {f} + r;", "note(arb fixed_map);",
            f"for t in [1..5], [k, v] in {self.choose('fr')} loop note([v, k]); end loop;",
            f"for [k, v] in {self.choose('fr')} loop r with:= [k, 2]; f(k) := v; end loop;",
            f"for t in [1..5] loop sum +:= 0 +/ [v * t : v = {f}(k)]; end loop;",
        ])
        return f"if i mod {self.choose([3, 7, 11, 29])} = 2 then {action} end if;"

    def nest(self) -> Node:
        def lines(count: int) -> list[Node]:
            makers = [self.access, self.access, self.disturbance]
            return [Node([self.choose(makers)(), "\n"], STATEMENT, "") for _ in range(count)]

        inner = Node([f"for i in {self.choose(['[1..n]', '[n, n - 1..1]'])} loop\n",
                      *lines(self.random.randint(1, 4)), "end loop;\n"], STATEMENT, "")
        return Node([f"for j in [1..{self.choose([1, 2, 3])}] loop i := 9 * j + 4;\n",
                     *lines(self.random.randint(0, 2)), inner, "end loop;\n"], STATEMENT, "")

    def program(self) -> Node:
        key = self.shape.replace("@", "i")
        filled = f"{{[{key}, 1] : i in [1..n]}}"
        return Node([
            "var shared := {}, saved := [], n, text := '';\n",
            "const names = ['ash', 'beech', 'elm', 'fir', 'oak', 'box', 'yew', 'z', 'sycamore'];\n",
            f"n := {self.choose([12, 40, 130])}{self.choose(['', ' + #command_line'])};\n",
            f"f := {self.choose(['{}', filled])}; g := {self.choose(['{}', filled])};\n",
            f"fixed_map := {filled}; r := {{}}; seen := {{}}; sum := 0;\n",
            "maps := {[1, fixed_map], [2, f], [3, {}]}; spread := {y * y * 9 : y in [1..n]};\n",
            "rows := [[y * z mod 7 : z in [1..n]] : y in [1..9]];\n",
            *(self.nest() for _ in range(self.random.randint(1, 3))),
            "for x in [f, g, r, shared, fixed_map, #seen, saved] loop note(x); print(text); end;\n",
            "print(sum);\n",
            "proc keep(m); if #saved < 9 then saved with:= m; keep({}); end if; end proc;\n",
            f"proc change_shared(i); shared({key}) := om; if odd i then change_shared(i * 2); "
            "end if; end proc;\n",
            "proc note(x); h := val text ? 0;\n",
            "for b in str x loop h := (h * 31 + ichar b) mod 1000000007; end;\n",
            "text := str h; end;\n",
        ])


def generate(seed: int) -> Program:
    return Program(DenseMaps(seed).program())
