"""Random tables of routines and closures, called through values that may be any of several."""

from collections.abc import Callable

from dice import Dice
from syntax import STATEMENT, Node, Program

ROUTINES = """proc inc(v); return v + 1; end proc;
proc half(v); return v / 2; end proc;
proc counted(v); tally +:= 1; return v; end proc;
proc noted(v); notes with:= v; return #notes; end proc;
proc down(v); return if v < 1 then 0 else 1 + pick(#notes)(v - 3) end; end proc;
proc pair(a, b); return [a, b]; end proc;
proc rest(v(*)); return #v; end proc;
proc times(k); return lambda(v) => k * v; end proc;
proc adding(a, b); return lambda(v) => v + a + (b ? 0); end proc;
proc after(f, g); return lambda(v) => f(g(v)); end proc;
proc indexing(t); return lambda(v) => t(fix abs v mod 3 + 1); end proc;
proc pick(k); return [routine inc, routine counted, times(2)](k mod 3 + 1); end proc;
proc mapped(f, t); return [f(v) : v in t]; end proc;
"""
NUMBERS = ["i", "i", "2", "i / 4", "x", "x", "2 ** 62", "#notes", "-i"]
# Each `%` is a number, and each `@` another value.
VALUES = ["routine inc", "routine half", "routine counted", "routine noted", "routine down",
          "times(%)", "times(%)", "adding(%, %)", "adding(%, om)", "after(@, @)", "pick(i)",
          "indexing([%, %, 7])", "lambda(v) => v max x", "lambda(v) => i", "f", "g",
          "if odd i then @ else @ end"]
MISFITS = ["routine pair", "routine rest", "[5, 6, 7]", "{[1, 2], [2, 0.5]}", "om", "3",
           "times('ab')"]
STEPS = ["x := f(%);", "x := (x + g(%)) / 2;", "x := call(f, %);", "f := @;", "g := @;",
         "[f, g] := [g, f];", "table with:= @;", "named(i mod 3) := @;",
         "x := table(i mod #table + 1)(%);", "x := (named(i mod 4) ? f)(%);",
         "for h in table loop print(h(%)); end loop;", "print(mapped(@, [1, %]));",
         "print(+/ [h(%) : h = named(k)]);", "print(f = g, #{f, g, @});"]
RARE_STEPS = ["x := call(f, [%](*));", "print(f(1, 2));", "print(f);"]


class Callees(Dice):
    def holes(self) -> dict[str, Callable[[], str]]:
        return {"@": lambda: f"({self.choose(MISFITS if self.chance(4) else VALUES)})",
                "%": lambda: self.choose(NUMBERS)}

    def step(self) -> Node:
        text = self.filled(self.choose(RARE_STEPS if self.chance(4) else STEPS))
        if self.chance(15):
            text = f"try {text} catch problem => print(problem, tally, notes); end try;"
        return Node([f"  {text}\n"], STATEMENT, "")

    def program(self) -> Node:
        start = ("var tally, notes;\ntally := 0; notes := []; i := 1 + #command_line; x := 1;\n"
                 "f := g := routine inc; f := @; g := @; table := [@, @]; named := {[1, @]};\n")
        steps = [self.step() for _ in range(self.random.randint(2, 6))]
        return Node([self.filled(start), f"for i in [1..{self.choose([2, 5, 9])}] loop\n", *steps,
                     "end loop;\nprint(x, tally, notes);\n", ROUTINES])


def generate(seed: int) -> Program:
    return Program(Callees(seed).program())
