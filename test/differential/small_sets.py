"""Random programs over small sets of one universe, and over families of them."""

from dice import Dice
from syntax import STATEMENT, Node, Program

# Members in terms of an integer `@` that is not negative. Some stray over the edge of their form.
INTEGERS = ["@ mod 9", "@ * 7 mod 60", "@ * 7 mod 64", "@ mod 21 - 10", "@ * 7 mod 61 - 30",
            "@ * 37 mod 120", "@ * 37 mod 250", "@ * 37 mod n", "@ * 37 mod 530", "@ mod 30 - n"]
OTHERS = ["[@ mod 4, @ mod 5]", "[@ mod 7 - 1, @ mod 3]", "[@ mod 5 - 2, @ mod 3 - 2]",
          "[@ mod 3 + 19, @ mod 4 + 19]", "[@ mod n mod 22, @ * 5 mod n mod 24]",
          "[@ mod 3, @ div 9]", "char (97 + @ mod 9)", "char (@ * 7 mod 90 + 33)",
          "str (@ * 7 mod 23)", "str (@ * 7 mod n)", "atoms(1 + @ mod 7)", "[@ mod 3, 'x']",
          "names(1 + @ mod #names)", "names(1 + @ mod #names)", "names(1 + @ * 3 mod 5)",
          "names(1 + @ mod #names) + (@ mod 2) * 's'", "'' +/ [c : c in names(1 + @ mod 9)]",
          "['on', @ mod 4, @ mod 3]", "[names(1 + @ mod #names), @ mod 3]", "{@ mod 5, @ mod 7}",
          "'product ' + str (@ * 37 mod 900)", "['on', @ mod 4, @ mod 3](1..1 + @ mod 3)",
          "[@ mod 11, 'a', 'a long one', [@ mod 2, 'b'], {'c'}](1 + @ mod 5)",
          "{['at', @ mod 3], ['has', @ mod 2]}", "[@ mod 7, @ mod 11, @ mod 5]"]
NAMES = "['up', 'a', 'Wednesday', 'ups', 'b', 'two long words', '', 'Queensland', 'zoo', 'Up']"
STRANGERS = ["0.5", "2.0", "'a long string'", "2 ** 70", "[1, 2]", "[1, 2.0]", "{}", "om", "'a'"]
STEPS = ["i", "i", "i + 1", "i * i", "i * 5 + 2", "i div 2", "n + i", "3"]
STEP_RANGES = ["[-1..1]", "{-1..1}", "[1, 0]", "{1, -1, 0}", "[-2..2]", "[1..0]"]
STEP_ELEMENTS = ["[dx, dy]", "[dx, dy]", "[dy, -dx]", "[dx + dy, dx * dy]", "[dx, dy, 1]"]
STEP_TESTS = ["", " | dx /= 0 or dy /= 0", " | [dx, dy] /= [0, 0]", " | abs dx + abs dy = 1",
              " | not dx < dy and dx >= 0", " | dx < d"]
ORDERS = ["<", "<=", ">", ">=", "=", "/="]


class SmallSets(Dice):
    def __init__(self, seed: int):
        super().__init__(seed)
        self.has_integers = self.chance(50)
        self.universe = self.choose(INTEGERS if self.has_integers else OTHERS)
        self.has_strangers = self.chance(25)

    def member(self) -> str:
        member = f"({self.universe.replace('@', f'({self.choose(STEPS)})')})"
        if self.has_strangers and self.chance(15):
            return f"(if i = n - 2 then {self.choose(STRANGERS)} else {member} end)"
        return member

    def literal(self) -> str:
        return f"{{{', '.join(self.member() for _ in range(self.random.randint(1, 5)))}}}"

    def set(self, depth: int = 2) -> str:
        if not depth or self.chance(45):
            return self.literal() if self.chance(25) else self.choose("stu")
        if self.chance(30):
            return f"({self.set(depth - 1)} {self.choose(['with', 'less'])} {self.member()})"
        operator = self.choose(["+", "-", "-", "*", "mod"])
        return f"({self.set(depth - 1)} {operator} {self.set(depth - 1)})"

    def test_of_member(self) -> str:
        tests = [f"x {self.choose(['in', 'notin'])} {self.choose('stu')}"]
        if self.has_integers:
            offset = self.choose(["x + d", "d + x", "x - d", "d - x", "x + 1", "x - 40"])
            tests += [f"{offset} {self.choose(['in', 'notin'])} {self.choose('stu')}",
                      f"x {self.choose(ORDERS)} {self.choose(['d', 'k', 'arb t', '5'])}",
                      f"d {self.choose(ORDERS)} x", "odd x"]
        return self.choose(tests)

    def test_of_set(self) -> str:
        other = self.choose("stu")
        return self.choose([
            "k in c", "k notin c", f"c subset {other}", f"not ({other} subset c)",
            f"c * {other} = {{}}", f"c * {other} /= {{}}", f"#c {self.choose(ORDERS)} 3",
            f"#(c - {other}) = 1", f"(exists x in c | x in {other})", "true", "odd (#c + d)"])

    def conjunction(self, test: str) -> str:
        draw = self.test_of_member if test == "member" else self.test_of_set
        joint = " or " if self.chance(15) else " and "
        return joint.join(draw() for _ in range(self.choose([1, 1, 2, 3])))

    def use_of_members(self) -> str:
        walk = f"x in {self.set(1)} | {self.conjunction('member')}"
        return self.choose([
            f"for {walk} loop note(x); end loop;", f"note([x : {walk}]);", f"t := {{{walk}}};",
            f"for {walk} loop {self.choose('stu')} less:= x; d +:= 1; note(x); end loop;",
            f"note(exists {walk}); note(x);", f"sum +:= #[{walk}];", f"note(forall {walk});",
            f"for {walk} loop note(x); if #text > 4 then quit; end if; end loop; note(x);"])

    def steps(self) -> str:
        dxs, dys = (self.choose(STEP_RANGES) for _ in range(2))
        test = self.choose(STEP_TESTS)
        former = f"{self.choose(STEP_ELEMENTS)} : dx in {dxs}, dy in {dys}{test}"
        return self.choose([f"[{former}]", f"{{{former}}}", f"({{{former}}} less [0, 0])",
                            f"({{{former}}} - {{[0, 1], [1, 1]}})"])

    def use_of_steps(self) -> str:
        return self.choose([
            f"dx := dy := i; note({self.steps()}); note([dx, dy]);",
            f"steps := {self.steps()};\n"
            "note({[i mod 24 + a, d + b] : j in [1..2], [a, b] in steps});"])

    def use_of_family(self) -> str:
        walk = f"c in {self.choose(['family', 'family', 'list'])} | {self.conjunction('set')}"
        return self.choose([
            f"note({{{walk}}});", f"family := {{{walk}}};", f"list := [{walk}];",
            f"list := [c less k : {walk}];", f"sum +:= #[{walk}];", f"note(exists {walk});",
            f"picked := {{}}; for {walk} loop picked with:= c; end loop; note(picked);",
            "for j in [1..2] loop copy := list; for m in [j..#list min 4] loop copy(m) less:= k;\n"
            "end loop; note(copy(1..3)); end loop;",
            "c from family; note(c);", "sum +:= max/ [#c : c in list] ? 0;"])

    def extension(self) -> str:
        """A set that outlives its union with a former."""
        member = self.universe.replace("@", self.choose(["(i + j)", "(i * j)"]))
        source = self.choose(["[1..i mod 9]", "[1..25]", "[1..#s mod 7]"])
        return f"{self.choose('tu')} := s + {{{member} : j in {source}}}; note([#s, #t, arb u]);"

    def action(self) -> str:
        s, other = self.choose("stu"), self.set()
        return self.choose([
            f"{s} := {other};", f"{s} with:= {self.member()};", f"{s} with:= {self.member()};",
            f"{s} less:= {self.member()};", f"{s} {self.choose('+-*')}:= {other};",
            f"note({other});", f"sum +:= #{other};", f"note({self.set()} subset {other});",
            f"note({self.member()} in {other});", f"note({s} = {other});",
            f"if {self.member()} in s and {self.member()} notin {s} then sum +:= i; end if;",
            f"family with:= {other};", f"family with:= {other};", f"list with:= {other};",
            f"seen({other}) +:= 1;", f"note({other} in family);", f"note(arb {other});",
            f"if odd i then x from {s}; note(x); end if;", f"note(descend({s}, {self.member()}));",
            f"if i mod 11 = 0 and is_map {s} then note({s}{{1}}); end if;",
            self.use_of_members(), self.use_of_members(), self.use_of_members(),
            self.use_of_steps(), self.extension(),
            self.use_of_family(), self.use_of_family(), self.use_of_family()])

    def loop(self) -> Node:
        body = [Node([self.action(), "\n"], STATEMENT, "")
                for _ in range(self.random.randint(2, 5))]
        start = f"k := {self.member()}; d := {self.choose(['i mod 7', 'i - 9', '3 * i - n'])};\n"
        return Node(["for i in [1..n] loop\n", start, *body, "end loop;\n"], STATEMENT, "")

    def program(self) -> Node:
        return Node([
            f"var text := ''; const names = {NAMES};\n",
            f"n := {self.choose([9, 25, 50, 90])}{self.choose(['', ' + #command_line'])};\n",
            "atoms := [newat : j in [1..7]]; sum := 0; seen := {}; family := {}; list := [];\n",
            "s := {}; t := {}; u := {};\n",
            f"for i in [1..n] loop s with:= {self.member()}; list with:= {self.literal()};\n",
            f"family with:= {self.literal()}; if odd i then u with:= {self.member()}; end; end;\n",
            *(self.loop() for _ in range(self.random.randint(2, 4))),
            "print(s, t, u, family, list, seen, sum, text);\n",
            "proc descend(a, x); return [a with x, a less x, #a]; end proc;\n",
            "proc note(x); text +:= str x;\n",
            "if #text > 300 then print(text); text := ''; end if; end proc;\n"])


def generate(seed: int) -> Program:
    return Program(SmallSets(seed).program())
