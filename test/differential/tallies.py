"""Random loops over hashed sets and maps that only add to totals, so that their order may or may
not show. Most are near the edge of what analysis/commuting.h allows."""

from dice import Dice
from syntax import STATEMENT, Node, Program

PRELUDE = """n := {size} + #command_line; m := {modulus};
s := {{q * 7919 mod 100003 : q in [1..n]}};
f := {{[q, q mod m] : q in s}};
e := {{[q, q * d mod 31] : q in s, d in [3, 7]}};
near := {{[q, {{q mod 31, q mod 17}}] : q in s | {has_neighbours}}};
seen := {{0}}; first := {{[0, 0]}}; count := {{[0, 1]}}; groups := {{[0, {{0}}]}}; met := {{1}};
row := 40 * [0]; sum := 0; most := 0; share := 0.5;
"""
ENDING = "print(seen, first, count, groups, met, row, sum, most, share);\n"
# A head, and the numbers that it binds.
HEADS = [("x in s", ["x"]), ("y = f(x)", ["x", "y"]), ("[x, y] in e", ["x", "y"]),
         ("x in s, y in e{x}", ["x", "y"]), ("x in s, y in near(x)", ["x", "y"]),
         ("x in s, y in [1..3]", ["x", "y"]), ("x in domain f", ["x"]), ("x in s", ["x"]),
         ("x in s, y in near(x), z in near(x)", ["x", "y", "z"])]
KEYS = ["%", "%", "% mod 7", "% mod 7", "% mod 31 + 1"]
# `@` is the key, and `%` any number of the round.
UPDATES = [
    "sum +:= @;", "sum +:= %;", "sum -:= 1;", "sum *:= 1;", "most max:= %;", "met with:= @;",
    "met with:= % mod 9;", "met less:= @;", "met +:= {@, 3};", "share +:= % / 3;",
    "count(@) +:= 1;", "count(@) +:= % mod 5;", "count(@) := (count(@) ? 0) + 1;",
    "count(@) := (count(@) ? % mod 3) + 1;", "count(@) := (count(@) ? 1) * 2;",
    "count(@) := (count(@) ? 0) max %;", "count(@) := n;", "count(@) := %;", "count(x) := @;",
    "count(@) := (count(0) ? 0) + 1;", "groups(@) := (groups(@) ? {}) with %;",
    "groups(@) +:= {%};", "row(% mod 40 + 1) := n;", "row(% mod 40 + 1) +:= 1;",
    "row(% mod 40 + 1) max:= %;", "if odd % then sum +:= 1; else met with:= @; end if;",
    "w := @; while w > 3 loop w div:= 2; end loop; sum +:= w;",
]
# A test for a key that is new, what marks it, and whether the test holds of such a key.
CLAIMS = [
    ("@ notin seen", "seen with:= @;", True), ("@ notin seen", "seen with:= @;", True),
    ("@ in seen", "seen with:= @;", False), ("@ notin seen", "seen with:= %;", True),
    ("@ notin seen", "seen with:= @; seen with:= 2;", True),
    ("[@, m] notin seen", "seen with:= [@, m];", True),
    ("[@, m] notin seen", "seen with:= [m, @];", True),
    ("[@, m] notin seen", "seen with:= [@, m, 1];", True),
    ("first(@) = om", "first(@) := n;", True), ("first(@) = om", "first(@) := %;", True),
    ("first(@) /= om", "first(@) := @;", False), ("is_om first(@)", "first(@) := @ + 1;", True),
    ("first(@) = 0", "first(@) := 1;", True), ("@ in domain first", "first(@) := 1;", False),
    ("(first(@) ? 0) = 0", "first(@) := 1;", True),
]
# Searches of a new set of Objects, in which `%` is a test of its member. Some show the order.
FAMILIES = ["{[q, str q + ' and so on', q mod m] : q in s}",
            "{[q, {q mod 9, 3}, q mod m, 1] : q in s}", "{[q, q / 2, q mod m] : q in s}"]
TESTS = ["z(3) = 2", "z(3) > 40", "z(1) mod 5 = 1 or z(3) = 0", "z(1) in met",
         "exists v in o | v(3) = z(3) + 2", "7 div (z(3) - 1) = 3"]
SEARCHES = [
    "if exists z in o | % then sum +:= 1; end if;", "met with:= forall z in o | %;",
    "if exists z in o | % then most := z(1); end if;",
    "for z in o | % loop sum +:= 1; quit; end loop;",
    "for z in o loop sum +:= 1; if % then quit; end if; end loop;",
    "for z in o loop if % then most := 1; quit; elseif odd z(1) then most := 2; quit; end if;"
    " end loop;",
    "for i in [1..3] loop met with:= [i, notexists z in o | %]; o with:= [i, '', 2]; end loop;",
]
# Each wants only the first element that passes the test `%`, or seems to.
FIRSTS = ["min/ {x in @ | %}", "min/ [x in @ | %]", "max/ [x in @ | %]", "arb {x in @ | %}",
          "[x in @ | %](1)", "[x in @ | %](2)", "[x in @ | %] = []", "min/ [x mod 9 : x in @ | %]",
          "arb {x mod 9 : x in @ | %}", "[[x, y] : x in @, y in [1..m] | % and odd (x + y)](1)"]
PICKED_FROM = ["s", "s", "[1..n]", "[3, 7..n]", "[n, n - 1..1]", "[q mod 50 : q in s]", "met"]
PICKS = ["x mod 7 = m mod 7", "x > 30 * m", "x notin seen", "x < 0", "9 div (x - 35) < 1",
         "exists v in [2..m] | x mod 11 = v"]
# Each subscripts values of which only some are routines.
SUBSCRIPTINGS = ["sum +:= 0 +/ [g(1) : g in either];",
                 "for g in either loop most +:= g(2); met with:= g(1); end loop;",
                 "for i in [1..#either] | i /= m loop g := either(i); row(i) +:= g(1); end loop;"]


class Tallies(Dice):
    def updates(self, counts: list[int]) -> str:
        return " ".join(self.choose(UPDATES) for _ in range(self.choose(counts)))

    def claim(self) -> str:
        test, mark, holds = self.choose(CLAIMS)
        guarded = f"{mark} {self.updates([0, 1, 1, 2])}"
        if self.chance(60):
            guarded = guarded.replace("%", "@")
        other = self.updates([0, 0, 0, 1])
        then, otherwise = (guarded, other) if holds else (other, guarded)
        arms = f"then {then or 'pass;'}" + (f" else {otherwise}" if otherwise else "")
        return f"if {test} {arms} end if; {self.updates([0, 0, 0, 1])}"

    def loop(self) -> str:
        head, numbers = self.choose(HEADS)
        body = self.claim() if self.chance(50) else self.updates([1, 1, 2])
        body = body.replace("%", self.choose(numbers)).replace("@", "k")
        key = self.choose(KEYS).replace("%", self.choose(numbers))
        return f"for {head} loop k := {key}; {body} end loop;\n"

    def subscripting(self) -> str:
        return ("either := [[5, 6], lambda(a) => a * m, {[1, n], [2, 3]}, lambda(a) => -a];\n"
                f"{self.choose(SUBSCRIPTINGS)}\n")

    def search(self) -> str:
        search = self.choose(SEARCHES).replace("%", self.choose(TESTS))
        return f"o := {self.choose(FAMILIES)}; {search}\n"

    def first(self) -> str:
        wanted = self.choose(FIRSTS).replace("%", f"({self.choose(PICKS)})")
        return f"print({wanted.replace('@', self.choose(PICKED_FROM))});\n"

    def statement(self) -> str:
        if self.chance(15):
            return self.first()
        if self.chance(15):
            return self.search()
        return self.subscripting() if self.chance(5) else self.loop()

    def program(self) -> Node:
        prelude = PRELUDE.format(size=self.choose([40, 90, 300]), modulus=self.choose([3, 10, 41]),
                                 has_neighbours=self.choose(["true"] * 9 + ["q mod 11 /= 0"]))
        body = [Node([self.statement()], STATEMENT, "") for _ in range(self.random.randint(2, 5))]
        return Node([prelude, *body, ENDING])


def generate(seed: int) -> Program:
    return Program(Tallies(seed).program())
