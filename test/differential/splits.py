"""Random loops whose rounds are independent, or nearly: each is close to an edge of what
codegen/parallel/slices.h allows."""

from collections.abc import Callable

from dice import Dice
from syntax import STATEMENT, Node, Program

PRELUDE = """var scale, table, noise;
n := {size} + #command_line; scale := 3; noise := 0; table := [q * q mod 17 : q in [1..40]];
s := {{q * 7919 mod 1009 + 1 : q in [1..n]}}; small := {{q : q in [1..n mod 30] | q mod 3 /= 1}};
f := {{[q, q mod 7] : q in s}}; t := [q * 5 mod 23 + 1 : q in [1..n]]; text := n * "ab" + "c";
pairs := {{[q mod 9 + 1, q] : q in s}}; many := [[q mod 2, q] : q in [1..n + 130]];
hop := n mod 4; few := {{3}}; tally := {{[1, 5], [1, 6], [2, 1]}}; peak := 0;
sum := 0; most := 0; least := om; product := 1; share := 0.1; fresh := om; seen := {{}};
list := []; count := {{}}; words := ""; last := om; best := -1; spot := om; second := 0; k := 0;
row := [1..n]; grid := [[q, 0, 0] : q in [1..n]]; own := {{[q, q] : q in [1..n]}};
"""
STATE = ("print(few, tally, peak);"
         "print(sum, most, least, product, share, fresh, seen, list, count, words, last, best,"
         " spot, second, k, row, grid, own, noise, scale);\n")
ROUTINES = """proc cost(v); r := 0; for j in [1..v mod 5] loop r +:= j * scale; end loop; return r;
end proc;
proc look(v); if v < 0 then return look(-v); end if; return table(v mod 40 + 1) + scale; end proc;
proc noisy(v); if v < 0 then noisy(-v); end if; noise +:= 1; return v + noise; end proc;
proc deep(v); return if v < 2 then 1 else 0 +/ [deep(v div j) : j in [2..3]] end; end proc;
proc safe(v); try return 60 div (v mod 4); catch e => return #e("message"); end try; end proc;
proc both(v); return [v mod 3, v / 4]; end proc;
proc grow(rw u, v); if v < 0 then grow(u, -v); end if; u with:= v; end proc;
"""
# Each binds a positive integer x.
HEADS = ["x in [1..n]", "x in [1..n]", "x in [n, n - 1..1]", "x in [2, 5..n]", "x in s", "x in t",
         "x in [1, 1 + hop..n]", "x in [n, n - hop..1]", "x in [9, 7 + hop..#t mod 19 + 1]",
         "x in small", "y = f(x)", "y = t(x)", "[x, y] in pairs", "[y, x] in f", "x in reverse t",
         "x in t(2..)", "z in pow {1..n min 5}, x in [#z + 1]", "z in 2 npow small, x in z",
         "z in {'a', [n], 7, 2.5} npow 3, x in [#str z]",
         "x in domain f", "x in [1..n], y in [1..x mod 4]", "y in small, x in t",
         "x in [1..n] | odd cost(x)", "y = text(x)", "x in [1..n], y in s | y mod 50 = x",
         "x in s, y in small | #{q : q in t | odd q} > 2 and y < x mod 9"]
NUMBERS = ["x", "x", "x mod 7", "cost(x)", "look(x)", "deep(x)", "safe(x)", "(2 ** (60 + x mod 9))",
           "both(x)(1)", "#[j : j in [1..x mod 6] | odd j]", "(0 +/ [j * x : j in small])",
           "(max/ [j mod 5 : j in [x..x + 3]])", "#{q mod 4 : q in t}", "(k + x)", "twice(x)",
           "(if exists j in small | j > x then j else 0 end)", "x", "cost(x)",
           "(if x > 9 then 0 +/ [q * q : q in s] else 1 end)",
           "(0 +/ [q : [p, q] in many | p = x mod 2])"]
RISKY = ["(100 div (x - 13))", "noisy(x)", "(sum mod 5)", "#seen", "(x / 2)", "(1 + t(x + 9))",
         "row(1)", "(if x = 11 then om else x end)"]
# Each `%` is a number of the round.
UPDATES = [
    "sum +:= %;", "sum -:= %;", "sum := % + sum;", "most max:= %;", "most min:= -%;",
    "least := if least = om then x else least min x end;", "product *:= % mod 3 + 1;",
    "peak max:= (% mod 3 - 1) / 2;", "peak min:= if x = 9 then 0.0 / 0.0 else x / 4 end;",
    "share +:= % / 7;", "share *:= 1.01;", "fresh +:= %;", "seen with:= %;", "seen +:= {%, 1};",
    "seen less:= %;", "list with:= %;", "list with:= both(x);", "list +:= [%, om, x];",
    "count(% mod 5) +:= 1;", "count([x mod 2, 'k']) +:= [%];", "words +:= str %;", "last := %;",
    "w := %; if w > best then second := best; best := w; spot := x; end if;", "k +:= 2;",
    "w := %; if w <= best then best := w; spot := [x, w]; end if;", "few with:= x mod 11;",
    "w := % / 2; if least = om or w < least then least := w; spot := x; end if;",
    "w := %; if best < w then best := w + x mod 2; spot := x; end if;", "tally(x mod 6) +:= x;",
    "w := %; if w >= peak and odd x then peak := w; spot := x; end if;", "row(x mod 3 + 1) +:= 2;",
    "w := %; if w > peak then peak := w; else spot := x; end if;", "tally(x mod 2) +:= 0.5;",
    "row(x) := %;", "row(x) := (row(x) ? 0) + %;", "own(x) +:= %;", "own(x) := own(x + 1);",
    "row(x + 2) := (row(x + 2) ? 0) + %;", "w := row(n - x); row(n - x) := (w ? x) + %;",
    "row(hop * x + 1) +:= %;", "own(2 * x - hop) +:= %;", "own(x * (hop - 2)) +:= %;",
    "if x > 3 then row(x - 3) +:= %; end if;", "row(x + 1) := (row(1 + x) ? 0) + (row(x) ? %);",
    "if grid(x) /= om then for j in [2..3] loop grid(x)(j) +:= j * %; end loop; end if;",
    "if odd x then row(x) := om; else w := row(x); sum +:= w ? 1; end if;",
    "if odd x then own(x) := (own(x) ? 1) * 2; end if;", "print(x, %);", "scale := x mod 4;",
    "table(x mod 40 + 1) := %;", "grow(list, %);", "[most, second] := [second, most + 1];",
    "w := {}; for j in [1..x mod 4] loop w with:= j; sum +:= j; end loop; seen with:= w;",
    "w := [j + #list : j in [1..x mod 3]]; last := w;",
    "for j in [1..x mod 5] loop if % > j then spot := j; end if; end loop; list with:= spot;",
    "for j in t(1..x mod 3) loop if odd j then last := [j, %]; end if; end loop;",
    "for j in [0..x mod 4] loop if j = x then quit; end if; second := j - x; end loop;",
    "w := %; last := if last = om or not is_tuple last then [w, x] else [x, w] end;",
    "w := %; if #list < 9 then list := [q in list | q = w] + [w] + [q in list | q /= w]; end if;",
    "w := tally(x) ? %; if odd x then tally(x) := w; end if;",
    "while best < % mod 9 loop best +:= 2; end loop;",
    "w := sum; sum +:= %; if x mod 3 = 0 then sum := w; end if;", "noise +:= 1;",
]
EXITS = ["if x mod 19 = 18 then quit; end if;", "if odd x then continue; end if;",
         "if sum > 300 then quit; end if;", "if #list mod 2 = 1 then continue; end if;",
         "if x = 21 then error(x); end if;"]
# Loops that are unrolled, so that their calls make a series. Each binds an integer c.
FEW = ["c in [1..2]", "c in [0..3]", "c in [5, 1, 3]", "c in {2, 4, 7}", "c in [1..3] | c < x",
       "[c, -] in [[1, 2], [3, 4]]", "c in [x, 2, x mod 5]"]
CALLS = ["deep(x + c)", "deep(c * x)", "look(c - x)", "(deep(c + x) + #t)", "deep(deep(x) + c)",
         "(12 div (deep(x + c) mod 7))", "noisy(-c)", "deep(sum mod 9 + c)", "deep(#(s less c))"]
EXPRESSIONS = ["[% : @]", "{% : @}", "{[x, %] : @}", "+/ [% : @]", "+/ [% / 3 : @]", "max/ [% : @]",
               "max/ [-(% mod 2) / 3 : @]", "*/ [% mod 2 + 1 : @]",
               "min/ {% : @}", "#[% : @]", "+/ [str % : @]",
               "[[x, {%}] : @]", "min/ [[%, x, -x] : @]", "{[x, % / 2] : @}", "0.5 +/ [% : @]"]


class Splits(Dice):
    def holes(self) -> dict[str, Callable[[], str]]:
        return {"%": lambda: self.choose(RISKY if self.chance(6) else NUMBERS)}

    def step(self) -> Node:
        text = self.choose(EXITS if self.chance(12) else UPDATES)
        if self.chance(20):
            text = f"if % > 2 then {text} else {self.choose(UPDATES)} end if;"
        if self.chance(20):
            text = f"for {self.choose(FEW)} loop {text} end loop;".replace("%", self.choose(CALLS))
        return Node([f"  {self.filled(text)}\n"], STATEMENT, "")

    def loop(self) -> list[str | Node]:
        body = [self.step() for _ in range(self.choose([1, 1, 2, 3, 4]))]
        if self.chance(12):
            step = self.choose(["x +:= 1", "x +:= 1", "x +:= scale + 1", "x -:= -1 - hop"])
            return [f"x := 0; while x < n loop {step};\n", *body, "end loop;\n"]
        return [f"for {self.choose(HEADS)} loop\n", *body, "end loop; print(x);\n"]

    def search(self) -> str:
        head = self.choose([head for head in HEADS if "|" not in head])
        test = self.choose(["% mod 11 = 7", "% < 40", "% > 9 and % > 3"])
        return f"print({self.choose(['exists', 'forall'])} {head} | {test}); print(x);\n"

    def statement(self) -> Node:
        parts: list[str | Node]
        if self.chance(65):
            parts = self.loop()
        elif self.chance(30):
            parts = [self.filled(self.search())]
        else:
            former = self.choose(EXPRESSIONS).replace("@", self.choose(HEADS))
            parts = [self.filled(f"print({former});\n")]
        if self.chance(15):
            parts = ["for again in [1..2] loop\n", *parts, "end loop;\n"]
        if self.chance(25):
            parts = ["try\n", *parts, f"catch problem => print(problem, x); {STATE} end try;\n"]
        return Node(parts, STATEMENT, "")

    def program(self) -> Node:
        prelude = PRELUDE.format(size=self.choose([1, 7, 12, 26, 26, 70]))
        body = [self.statement() for _ in range(self.random.randint(2, 4))]
        return Node([prelude, "twice := lambda(v) => v * 2 + n;\n", *body, STATE, ROUTINES])


def generate(seed: int) -> Program:
    return Program(Splits(seed).program())
