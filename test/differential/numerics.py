"""Random scalar arithmetic in loops and recursion: residues of products that outgrow a word,
powers, reals that start from integers or om, and items and slices at the edges of tuples."""

from dice import Dice
from syntax import STATEMENT, Node, Program

MODULI = ["1000000007", "2 ** 32", "2 ** 61 - 1", "2 ** 61", "998244353 + #command_line", "1009",
          "-1000003", "2 ** 62 - 57", "2 ** 64", "val '4294967311'"]
WHOLE = ["i", "h", "h", "g", "t(i)", "t(n + 1 - i)", "6364136223", "3", "(-i)", "(2 ** 61)",
         "(2 ** i)", "(i ** i)", "((-3) ** (7 * i))", "(h div 2 ** i)", "((i - g) mod 2 ** i)",
         "((i - 9) div 2 ** (i mod 3))", "((i - 4) rem 3)", "(i min n - 2)", "(t(2 * i) ? 5)"]
REAL = ["x", "x", "y", "u(i)", "u(i)", "u(1)", "0.25", "i", "(i / 3)", "(sin y)", "(exp (-abs x))",
        "(log (1 + abs x))", "(abs x ** 0.5)", "(u(i) ** 3)", "(x ** 4)",
        "(y atan2 i)", "((y / 3) ** 2)", "(sqrt ((x / 7) ** 2 + (u(i) - 0.3) ** 2))",
        "(tanh u(n))",
        "(0 max y - 1)", "(s(i) min 1)", "(y max s(i))",
        "(+/ [u(j) * 0.5 : j in [1..i]])", "(sqrt (+/ [v * v : v in u(i..)]))", "deep(u, i)"]
RISKY = {"#": ["t(i + 3)", "t(i - 2)", "(2 ** (2 - i))", "om"],
         "%": ["u(i + 3)", "u(i - 1)", "(log (3 - i))", "(+/ [u(j) : j in [3..i]])"]}
CONSTANTS = ["3", "10", "31", "1009", "48271", "65537", "1000000007", "2147483647", "4294967291",
             "99999999977"]
# Each `#` is an integer, each `%` a real, each `@` a modulus, and each `$` a constant.
STEPS = ["h := (# * # + #) mod @;", "h := # * # * # mod @;", "g := (# - # * #) mod @;",
         "g := (# * (# + #) * h - #) mod m;", "h := (# * # * # + g) bit_and (2 ** 32 - 1);",
         "h := # ** 2 mod @;", "t(i) := (# * h * g + #) mod m;", "w := # * h; g := (w * #) mod m;",
         "t(i) := # mod 1000 - 2147483000 * (i mod 2);", "print((# * h * g) mod (3 - i));",
         "e := # mod $; print(e * $ mod $, (e * $ + # mod $) mod $, (e - $) * -$ mod $, e rem $);",
         "e := -i mod $; print((# mod $ - $ * e) mod $, (e - $) mod $, (e * $ - $) rem $);",
         "[x, y] := [x * y / 9 + 0.25, % / 4];", "x := (x * x - y) / 16 min 1.5;",
         "u(i) := % * % / 8;", "u(i) +:= % / 2;", "y := -% + %;", "if % < % then x := 0.5; end if;",
         "if best = om or % < best then best := %; end if;", "print(min/ [[#, j] : j in [1..i]]);",
         "print(max/ t(1 max (i - 1)..i + 1), +/ u(i..i - 1 + i mod 3), [v : v in t(..i)]);",
         "for j in [1..i] loop [x, y] := [y * y / 8 + 0.5, x * 2 / 5]; end loop;",
         "print(min/ [# * j : j in [2..i]], max/ [% * j : j in [1..i]]);",
         "for j in [2..n] loop s(j) := (s(j - 1) + s(j) - s(1)) / 3 + s(n) * 0.25; end loop;",
         "print([(s(j) - s(i)) * 0.5 : j in [1..n]], [v + s(i) : v in s], [1 / v : v in s]);",
         "for j in [1..n] loop r := s(j); u(j) +:= r / 9; x := r * % / 99; end loop; r := 0;",
         "s(i) := # mod 7;", "s(i) := #;", "print(+/ [sqrt (v + s(1) + 99) : v in s | v > 0.5]);",
         "print(max/ [[# mod 3, % min 1, j] : j in [1..n] | j /= i], min/ [[v, k] : v = s(k)]);",
         "print(min/ [[u(j) * % - u(j) * %, str (j mod 2)] : j in [2..i]]);",
         "b := 1; for j in [2..n] loop if u(j) < u(b) then b := j; end if; end loop; print(b);",
         "b := i; for j in [1..n] loop if t(j) >= t(b) then b := j; end if; end loop; g +:= b;",
         "for j in [2..n min 9] loop c := j; if u(j) < u(j - 1) then c -:= 1; end if;"
         " x +:= u(c) / 64; end loop;",
         "c := 1; while 2 * c < n min 12 loop c := 2 * c; if t(c + 1) < t(c) then c +:= 1; end if;"
         " h +:= t(c); end loop;",
         "w := {(i * j + #) mod 40 : j in [1..n]};"
         " print([j : j in [1..30] | j notin w and j + i mod 5 in w]);",
         "if (% / 3) ** 2 + (% / 7) ** 2 <= % then g +:= 1; end if;",
         "w := sqrt ((% / 3) ** 2 + (% - 0.1) ** 2); if w < (best ? 9) then best := w; end if;"
         " w := 0;",
         "print([v : v in u | (v / 3) ** 2 + (x / 3) ** 2 >= (u(i) / 3) ** 2 + (x / 3) ** 2]);",
         "print(min/ [sqrt ((v / 3) ** 2 + (x / 7) ** 2) : v in u]);"
         " y max:= (% / 3) ** 2 + (x / 5) ** 2;",
         "g +:= floor (% * 1.5) - round (% * 1.0e15) + ceil (% / 3); h := (h - i) mod m;",
         "print(# in {#, h, i}, [i, #] notin [[i, #], [h, g]], t(i + 1) in [t(i + 2), #]);",
         "y := (+/ [(v / 3 - %) ** 2 : v in u]) / 64 min 9;",
         "print(max/ [[+/ u(j..i), j] : j in [1..i]], [+/ u(2..i), #] < [%, 2]);",
         "if i = 3 then t(n + 2) := 1; u(2) := om; end if;"]
ROUTINE = """proc deep(u, k);
  return if k < 2 then u(1) * 0.5 else u(k) * u(k - 1) / 4 + deep(u, k - 2) end;
end proc;
"""


class Numerics(Dice):
    def filling(self, mark: str) -> str:
        if mark == "@":
            return self.choose(["m", f"({self.choose(MODULI)})"])
        if mark == "$":
            return self.choose(CONSTANTS)
        if mark not in RISKY:
            return mark
        return self.choose(RISKY[mark] if self.chance(3) else WHOLE if mark == "#" else REAL)

    def step(self) -> Node:
        text = "".join(self.filling(mark) for mark in self.choose(STEPS))
        return Node([f"  {text}\n"], STATEMENT, "")

    def program(self) -> Node:
        start = (f"n := {self.choose([3, 5, 12])} + #command_line; m := {self.choose(MODULI)};\n"
                 "t := [1000000000 - q * q : q in [1..n]]; u := [q / 8 : q in [1..n]];\n"
                 "s := [if q mod 3 = 1 then q - 4 else q / 2 end : q in [1..n]];\n"
                 "h := 123456789; g := n;\nfor again in [1..n] loop\n"
                 f"[x, y, best] := [{self.choose(['0, 1', '0.5, 0', '1.0, 2.0'])}, om];\n"
                 "for i in [1..n] loop\n")
        steps = [self.step() for _ in range(self.random.randint(1, 4))]
        end = ("end loop;\nprint(h, g, w, x, y, best);\nend loop;\n"
               "print(t, u, [[v, type v] : v in s]);\n")
        return Node([start, *steps, end, ROUTINE])


def generate(seed: int) -> Program:
    return Program(Numerics(seed).program())
