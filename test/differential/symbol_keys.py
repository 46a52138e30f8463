"""Random programs whose keys are tuples with the program's own strings among their items."""

from dice import Dice
from syntax import STATEMENT, Node, Program

LISTS = ["['up', 'down', 'left', 'right']", "['a', 'Wednesday', 'ab', 'b', '', 'two long words']",
         "['Queensland', 'Tasmania', 'New South Wales']", "['a', 'b', 'c']", "['10', 'J', 'Q']"]
# In terms of an integer `@` that is not negative.
NAMES = ["xs(1 + @ mod #xs)", "ys(1 + @ div 3 mod #ys)", "xs(1 + @ * 3 div n mod #xs)",
         "if odd (@ div 5) then 'a' else 'Tasmania' end"]
OTHERS = ["@ mod 5", "@ div 7 - 3", "@ * 2 ** 26", "odd @", "char (97 + @ mod 3)", "{@ mod 3}",
          "{[@ mod 3, @ mod 2]}", "{xs(1 + @ mod #xs), 'b'}"]
STRANGERS = ["'ups'", "'not among the symbols'", "'z'", "true", "3", "[1, 2]", "{}", "om", "0.5",
             "'' +/ [c : c in ys(2) + '']", "'' +/ [c : c in xs(#xs) + '']"]
MEMBERS = ["ys(1 + i mod 3)", "ys(3)", "'q'", "char (96 + i mod 4)", "str (i mod 12)"]
STEPS = ["i", "i", "i + 1", "i * 7 mod n", "i div 2", "i + n", "3"]


class SymbolKeys(Dice):
    def __init__(self, seed: int):
        super().__init__(seed)
        self.leaves = [self.choose(NAMES)]
        self.leaves += [self.choose(NAMES if self.chance(55) else OTHERS)
                        for _ in range(self.choose([1, 1, 1, 2, 2, 4]))]
        self.random.shuffle(self.leaves)
        self.is_nested = len(self.leaves) > 2 and self.chance(30)
        self.stranger_odds = self.choose([0, 0, 10, 30])

    def key(self, stranger_odds: int) -> str:
        step = self.choose(STEPS)
        items = [leaf.replace("@", f"({step})") for leaf in self.leaves]
        if self.chance(stranger_odds):
            at = self.random.randrange(len(items))
            items[at] = f"if i = n - 4 then {self.choose(STRANGERS)} else {items[at]} end"
        if self.is_nested:
            items[:2] = [f"[{items[0]}, {items[1]}]"]
        return f"[{', '.join(items)}]"

    def access(self) -> str:
        key, sought, s = self.key(self.stranger_odds), self.key(40), self.choose("st")
        return self.choose([
            f"f({key}) := i;", f"f({key}) +:= 1;", f"f({key}) := om;", f"{s} with:= {key};",
            f"{s} with:= {key};", f"{s} less:= {sought};", f"r{{{key}}} with:= ys(1 + i mod 3);",
            f"sum +:= f({sought}) ? 1;", f"if {sought} in {s} then sum +:= i; end if;",
            f"note({{y : j in [1..2], y in r{{{sought}}}}});", f"k := {key}; f(k) := #{s};",
            f"for j in [1..30] loop sum +:= (f({sought}) ? 0) * j; end loop;",
            f"if odd i then k from {s}; note(k); end if;", "if i mod 17 = 0 then g := f; end if;",
            f"if i mod 13 = 0 then note(arb {self.choose('fstr')}); end if;"])

    def whole(self) -> str:
        return self.choose([
            "for v = f(k) loop note([k, v]); end loop;", "t := domain f;", "note([s = t, f = g]);",
            f"s := s {self.choose(['+', '-', '*', 'mod'])} t;", "g := {[k, #str k] : k in s};",
            "pairs := {[[x, y], #x + j] : x in xs, y in ys, j in [1..#y]};\n"
            f"for i in [1..n] loop u := {{xs(1 + i mod #xs), ys(2), {self.choose(MEMBERS)}}};\n"
            "sum +:= #{z : x in u, y in u - {xs(1)}, z in pairs{[x, y]}};\n"
            "for x in u, y in u loop g(x, y) +:= i; end loop; end loop;",
            f"t := {{{self.key(self.stranger_odds)} : i in [1..n]}};",
            f"r := {{[{self.key(0)}, xs(j)] : i in [1..n], j in [1..2]}};"])

    def statement(self) -> Node:
        if self.chance(30):
            return Node([self.whole(), "\n"], STATEMENT, "")
        body = [Node([self.access(), "\n"], STATEMENT, "")
                for _ in range(self.random.randint(1, 4))]
        return Node(["for i in [1..n] loop\n", *body, "end loop;\n"], STATEMENT, "")

    def program(self) -> Node:
        return Node([
            f"const xs = {self.choose(LISTS)}, ys = {self.choose(LISTS)}; var text := '';\n",
            f"n := {self.choose([12, 40, 150, 300])}{self.choose(['', ' + #command_line'])};\n",
            "sum := 0; f := {}; g := {}; r := {}; s := {}; t := {};\n",
            *(self.statement() for _ in range(self.random.randint(3, 6))),
            "print(f, g, r, s, t, sum, text);\n",
            "proc note(x); text +:= str x;\n",
            "if #text > 300 then print(text); text := ''; end if; end proc;\n"])


def generate(seed: int) -> Program:
    return Program(SymbolKeys(seed).program())
