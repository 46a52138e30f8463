"""Random arithmetic on short vectors and matrices, by routines that serve every size."""

from dice import Dice
from syntax import STATEMENT, Node, Program

NUMBERS = [["0.5", "-1.25", "2.0", "(turn / 4)"], ["0", "1", "3", "turn", "(2 ** 40)"],
           ["1", "0.5", "turn", "-2"]]
RISKY = ["om", "'a'", "[1](turn)"]
# Each `V` is a vector, each `M` a matrix, each `X` a number, and each `N` a length.
VECTORS = ["plus(V, V)", "scaled(X, V)", "applied(M, V)", "(reverse V)", "([X] * N)", "filled(V)",
           "appended(V)", "M(N)", "(V(2..) with X)", "([X] + V(..N - 1))", "(V + V)(2..N + 1)",
           "(added/ points)", "points(turn)",
           "(reverse points(turn))", "[v(i) : i in [N, N - 1..1]]", "[x * y : x in [X], y in V]",
           "[x : x = (V with X)(i) | i /= 1]",
           "[X + i : i in [1..N]]", "[x : x in V]", "halved(V, 2)", "[u(N + 1 - i) : i in [1..N]]"]
MATRICES = ["product(M, M)", "summed(M, M)", "transposed(M)", "unit(N)", "[V : i in [1..N]]",
            "[plus(row, V) : row in M]", "([V] * N)", "product(transposed([V]), [V])"]
STEPS = ["u := bounded(V);", "v := bounded(V);", "a := [bounded(row) : row in M];", "b := M;",
         "if odd turn then u := bounded(V); end if;", "print(+/ V, max/ V, #V, V = V);",
         "c := M; c(N)(1) +:= X; c(1)(N) := X; print(c);", "v(1 + turn mod N) := X;",
         "c := [0] * N; c(1 + turn mod N) +:= 1; seen with:= c; print(#seen);",
         "print(product([[X, X]], [[X], [X]]), plus([X], [X]), transposed([[X, X, X]]));",
         "points(turn + 1) := bounded(V);", "points(2 * turn) := bounded(V);",
         "c := [[0.5, 1.0], [2.0, 0.25], [1.5, 3.0]]; c(turn)(2) +:= 0.5;"
         " while #c > 1 loop c := [plus(c(i), c(i + 1)) : i in [1..#c - 1]]; end loop; print(c);",
         "c := []; for i in [1..N] loop c(i) := X + u(i); last := c(i); end loop; print(c, last);",
         "print(plus(long, long)(turn), scaled(X, long(turn..)));",
         "c := V; for i in [1..N] loop last := c(i); end loop; print(last, i);",
         "try c := [[X, X], V]; c(1)(2) +:= X; c(2)(1) := c(1)(3) + 1;"
         " catch e => print(c); end try;",
         "try c := [X, X]; c with:= 6 div (turn - 1); c +:= [X, 6 div (turn - 2)];"
         " c(2) := 6 div (turn - 3); catch e => print([V, V], c); end try;"]
ROUTINES = """proc plus(p, q); return [x + q(i) : x = p(i)]; end proc;
op added(p, q); return [p(i) + q(i) : i in [1..#p]]; end op;
proc scaled(k, p); return [k * p(i) : i in [1..#p]]; end proc;
proc applied(m, p); return [+/ [x * p(j) : x = row(j)] : row in m]; end proc;
proc transposed(m); return [[row(j) : row in m] : j in [1..#m(1)]]; end proc;
proc unit(k); return [[if i = j then 1 else 0 end : j in [1..k]] : i in [1..k]]; end proc;
proc bounded(p); return [if abs x > 2 ** 50 then x - x else x end : x in p]; end proc;
proc halved(p, k); return if k = 0 then p else halved(scaled(0.5, p), k - 1) end; end proc;
proc filled(p); q := []; for i in [1..#p] loop q(i) := p(i); end loop; return q; end proc;
proc appended(p); q := []; for x in p loop q with:= x; end loop; return q; end proc;
proc product(l, r);
  return [[+/ [row(k) * r(k)(j) : k in [1..#r]] : j in [1..#r(1)]] : row in l];
end proc;
proc summed(l, r);
  m := [[0] * #r(1) : i in [1..#l]];
  for i in [1..#l], j in [1..#r(1)], k in [1..#r] loop m(i)(j) +:= l(i)(k) * r(k)(j); end loop;
  return m;
end proc;
"""


class Vectors(Dice):
    def __init__(self, seed: int):
        super().__init__(seed)
        self.length = self.choose([1, 2, 2, 3, 3, 4, 6, 9])
        self.numbers = self.choose(NUMBERS)

    def filling(self, mark: str, depth: int) -> str:
        if mark == "X":
            return self.choose(RISKY if self.chance(1) else self.numbers)
        if mark == "N":
            return str(self.length + self.chance(2))
        if mark not in "VM":
            return mark
        if depth == 0 or self.chance(40):
            return self.choose("uv" if mark == "V" else "aab")
        return self.expanded(self.choose(VECTORS if mark == "V" else MATRICES), depth - 1)

    def expanded(self, text: str, depth: int) -> str:
        return "".join(self.filling(mark, depth) for mark in text)

    def program(self) -> Node:
        vector = f"[{', '.join('X' * self.length)}]"
        start = self.expanded("turn := 1; seen := {}; long := [1..12 + #command_line];\n"
                              f"u := {vector}; v := [X] * N; b := unit(N);\n"
                              f"a := [{', '.join([vector] * self.length)}];\n"
                              "points := [scaled(i, u) : i in [1..3 + #command_line]];\n"
                              "for turn in [1..3 + #command_line] loop\n", 0)
        steps = [Node([f"  {self.expanded(self.choose(STEPS), 2)}\n"], STATEMENT, "")
                 for _ in range(self.random.randint(2, 5))]
        return Node([start, *steps, "  print(u, v, a, b);\nend loop;\n", ROUTINES])


def generate(seed: int) -> Program:
    return Program(Vectors(seed).program())
