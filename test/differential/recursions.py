"""Random recursions that branch by a short constant loop, or by several calls in a row: the series
of codegen/parallel/series.h. Each call lowers the depth `d`."""

from collections.abc import Callable

from dice import Dice
from syntax import STATEMENT, Node, Program

PRELUDE = """var table, noise;
const steps = [[1, 0], [0, 1], [-1, 0]];
n := {depth} + #command_line; noise := 0; table := [q * q mod 7 : q in [1..9]];
"""
# Each binds an integer c.
HEADS = ["c in [1..2]", "c in [0..3]", "c in [3, 1, 2]", "c in {1, 2, 4}", "c in [x, d]",
         "[c, e] in steps | x + e notin seen", "c in [1..3] | (x + c) mod 3 /= 0",
         "c in [-1..1], e in [0..1] | c /= e", "e in 'ab', c in [#(e + str x)]"]
# The rest of a call's arguments; `$` is c, or else a constant.
ARGUMENTS = ["x + $, seen", "x + $, seen with x", "x * $ mod 11, seen less $", "$, {x}",
             "table(abs(x + $) mod 9 + 1), seen + {$, d}", "x + $, more", "x - #more, more with $"]
RISKY = ["x + total mod 5, seen", "x div (x + $ - 4), seen", "table(4 * x + $), seen",
         "x + (noise +:= 1), seen"]
# `%` is a call.
UPDATES = ["total +:= %;", "total := total * 3 mod 101 + %;", "total max:= % - x;",
           "list with:= %;", "found with:= % mod 5;", "list(d) := %;", "share +:= % / 7;",
           "if odd % then total +:= 1; end if;", "w := %; if w > total then total := w; end if;",
           "w := %; if w mod 7 = 3 then return w; end if;", "if % mod 5 = 0 then return 2; end if;",
           "if x mod 3 /= 1 then total +:= %; end if;", "if x > d + 4 then return total; end if;",
           "for q in [1..% mod 3] loop list with:= q; end loop;", "total +:= 12 div (% mod 9 - 8);",
           "[w, share] := pair(%); total +:= w;", "total +:= % + %;", "more with:= % mod 4;",
           "if odd d then total +:= % - %; else total -:= %; end if;", "total +:= % min total;",
           "total +:= if odd x then % else 1 end + %;", "if x = 5 then print(d, %); end if;"]
EXPRESSIONS = ["0 +/ [% : @]", "(max/ [% : @]) ? 0", "#{% mod 4 : @}", "([% : @](2) ? 1)",
               "if exists @ and % mod 4 = 1 then c else 0 end", "round(0.5 +/ [% / 3 : @])",
               "if forall @ and % > 0 then 1 else 2 end"]
CLASSIC = """put(str. walk({depth}, 1, nl.));
definef walk(d, x, seen);
    if d le. 0 then return x + #seen;;
    total = 0;
    {body}
    return total;
end walk;
"""
CLASSIC_BODIES = ["(1 ≤ ∀c ≤ 3) total = total + %; end ∀c;", "total = [+: 1 ≤ c ≤ 4] %;",
                  "(∀c ∈ {1, 2, 5} | (x + c) ∉ seen) total = total * 2 + %; end ∀c;",
                  "c = 2; total = % - % * 2;", "total = #{% // 3 : 1 ≤ c ≤ 3};",
                  "if ∃c ∈ {1, 2, 3} | (% // 4) eq. 1 then total = c;;"]
CLASSIC_CALLS = ["walk(d - 1, x + c, seen with. (x + c))", "walk(d - c, x * c, seen)",
                 "walk(d - 1, 9 / (x + c - 7), seen less. c)"]


class Recursions(Dice):
    step = "c"

    def holes(self) -> dict[str, Callable[[], str]]:
        return {"%": self.call}

    def call(self) -> str:
        arguments = self.choose(RISKY if self.chance(10) else ARGUMENTS)
        name = self.choose(["walk", "walk", "other"])
        step = self.step or str(self.random.randint(1, 3))
        return f"{name}(d - {self.choose([1, 1, 2])}, {arguments.replace('$', step)})"

    def statement(self) -> Node:
        head = self.choose(HEADS)
        self.step = "c"
        if self.chance(35):
            text = f"for {head} loop {self.choose(UPDATES)} end loop;"
        elif self.chance(35):
            expression = self.choose(EXPRESSIONS)
            if "|" not in head:
                expression = expression.replace("@ and", "@ |")
            text = f"total +:= {expression.replace('@', head)};"
        else:
            self.step = ""
            text = " ".join(self.choose(UPDATES) for _ in range(self.random.randint(1, 3)))
        return Node([f"  {self.filled(text)}\n"], STATEMENT, "")

    def routine(self, name: str, statements: int) -> list[str | Node]:
        return [f"proc {name}(d, x, seen);\n  if d <= 0 then return x + #seen; end if;\n"
                "  total := 0; share := 0.1; list := []; found := {}; more := seen with d;\n",
                *(self.statement() for _ in range(statements)),
                "  return total + #list + #found + #more + floor share;\nend proc;\n"]

    def standard(self) -> Node:
        start = "print(walk(n, 1, {}));\n"
        if self.chance(30):
            start = f"try {start} catch problem => print(problem); end try;\n"
        return Node([PRELUDE.format(depth=self.choose([1, 2, 3])), start, "print(noise);\n",
                     *self.routine("walk", self.choose([1, 1, 2])), *self.routine("other", 1),
                     "proc pair(v); return [v mod 3, v / 4]; end proc;\n"])

    def classic(self) -> Node:
        body = self.choose(CLASSIC_BODIES)
        while "%" in body:
            body = body.replace("%", self.choose(CLASSIC_CALLS), 1)
        return Node([CLASSIC.format(depth=self.choose([2, 4]), body=body)])


def generate(seed: int) -> Program:
    dice = Recursions(seed)
    return Program(dice.classic(), "classic") if dice.chance(12) else Program(dice.standard())
