"""Random programs that slice, join, compare and search tuples and strings, short and long."""

from dice import Dice
from syntax import STATEMENT, Node, Program

# The items of a tuple in each layout, in terms of an integer `@`.
ITEMS = ["@ mod 7", "@ mod 7", "@ * 1000", "@ * 2 ** 33", "odd @", "@ / 4", "char (97 + @ mod 5)",
         "9 * str (@ mod 3)", "[@ mod 3, @ mod 2]", "[@ / 2, 0.5]", "[@, 'a long string', {@}]",
         "(if @ mod 3 = 1 then om else @ end)", "(if @ mod 4 = 2 then om else [@, 'x'] end)"]
LETTERS = ["char (97 + @ mod 3)", "char (60 + @ * 7 mod 70)", "'ab, \\t'(1 + @ * @ mod 5)",
           "char (@ * 37 mod 256)"]
LENGTHS = [0, 1, 2, 3, 3, 4, 5, 7, 8, 9, 15, 17, 31, 40, 70, 140, 300, 600]
CUTTERS = ["span", "span", "break", "break", "any", "notany", "match", "match", "rmatch", "rany"]
LIBRARY = ["to_upper @", "to_lower @", "lpad(@, i)", "rpad(@, 2 * i)", "split(@)", "split(@, ',')",
           "split(@, 'a')", "split(@, 'ab')", "join(split(@, 'b'), @)", "[(@ in a), 'b' in @]",
           "[match(c, @), rmatch(c, @)]", "[span(c, @), rbreak(c, @), len(c, i)]", "val @",
           "[val x : x in @]", "[str (ichar x mod 10) + str (ichar x - 99) : x in @]", "@ < a",
           "[ichar x : x in @]", "[#x + #(x + x) : x in @]", "{x + y : x in @, y in 'ab'}"]


class Pieces(Dice):
    def __init__(self, seed: int):
        super().__init__(seed)
        self.is_text = self.chance(45)
        self.item = self.choose(LETTERS if self.is_text else ITEMS)

    def element(self, index: str) -> str:
        item = self.choose(ITEMS) if not self.is_text and self.chance(8) else self.item
        return item.replace("@", f"({index})")

    def fresh(self) -> str:
        former = f"[{self.element('j')} : j in [1..{self.choose(LENGTHS)} + z]]"
        return f"('' +/ {former})" if self.is_text else former

    def literal(self) -> str:
        if self.is_text:
            return "'ab'"
        items = [self.element(self.choose("123i")) for _ in range(self.choose([1, 1, 2, 4, 9]))]
        return self.choose(["[0]", "[3, 1000, 4, 1, 5]", *[f"[{', '.join(items)}]"] * 2])

    def slice_of(self, name: str) -> str:
        if self.chance(2):
            return f"{name}({self.choose(['i - 3..', '..3 - i', 'at(i)..', '..i / 1'])})"
        first = self.choose(["", "1", "2", "i", "i + 1", "i + 2", f"#{name} div 2 + 1", "2 ** 70"])
        last = self.choose(["", "", "i - 1", "i", "i + 3", "i + 9", "2", f"#{name} div 2",
                            f"0 max (#{name} - 1)", "2 ** 70"])
        return f"{name}({first or ('' if last else '1')}..{last})"

    def piece(self, depth: int) -> str:
        name = self.choose("aaabc")
        if self.is_text:
            literals = ["'x'", "''", "'a long string'", f"{name}(i)", "str i", self.element("i")]
        else:
            literals = [f"[{self.element('i')}]", f"[{self.element('i')}, {self.element('1')}]",
                        f"[{name}(i)]", f"[{name}(i), {name}(2), {name}(i + 5)]", "[]", "[1, 2]"]
        if self.chance(4):
            return self.choose(["kept(i)", f"same({name})", f"(if odd i then a else {name} end)"])
        if depth and self.chance(10):
            return f"({self.chain(depth - 1)})"
        piece = self.choose([name, *[self.slice_of(name)] * 3, self.choose(literals)])
        return f"reverse {piece}" if self.chance(15) else piece

    def chain(self, depth: int = 1) -> str:
        pieces = [self.piece(depth) for _ in range(self.choose([2, 2, 2, 3, 3, 4, 5, 9]))]
        if self.is_text and self.chance(10):
            pieces.append(self.choose(["i", "i / 2", "odd i", "2 ** 70 * i"]))
        return " + ".join(pieces)

    def look(self) -> str:
        left, right = self.slice_of(self.choose("ab")), self.slice_of(self.choose("ab"))
        return self.choose([
            f"{left} = {right}", f"{left} /= c", f"c = {left}", f"{left} in seen", f"f({left})",
            f"a(i) in {left}", f"{left} in domain f", f"{self.chain()} in seen",
            *[f"{left} < {right}", f"{left} in {right}"] * self.is_text])

    def slide(self) -> str:
        """Compares parts of strings that the loop does not change."""
        parts = ["@(k..)", "@(..k)", "@(k..k + i)", "@(k..k + #c - 1)", "@(1 max (#@ - k + 1)..)",
                 "@(k + 3..k + 12)", "@(k - i + 5..)", "@(2 ** 70 * k..)", "@", "c", "kept(i)"]
        left, right = (self.choose(parts).replace("@", self.choose("aab")) for _ in range(2))
        return f"note([k in [1..#a min 30 + 3] | {left} {self.choose(['=', '/='])} {right}]);"

    def scan_of_input(self) -> str:
        """Subscripts what the compiler knows nothing of."""
        test = self.choose(["p(k) = q(k + i - 1)", "p(k) /= 'a'", "ichar p(k) > 97", "p(k) in 'ab'",
                            "q(k - i + 3) = p(k)", "p(k..k + i) = q(..i + 1)", "p(k..) = q(i)",
                            "p(i - 2..k) in seen"])
        return f"[p, q] := unstr str [a, b]; note([k in [1..#p min 30 + 2] | {test}]);"

    def made_from(self, name: str) -> str:
        longer = f"{name} with {self.element('i')}"
        return self.choose([f"{name}(2..)", f"{name}(4..)(2..)", self.chain(),
                            *[longer, f"{longer} with i"] * (not self.is_text)])

    def pick(self, name: str) -> str:
        """A filter, a partition or a merge."""
        test = self.choose(["x /= b(i)", "x in c", "odd #str x", "is_integer x", "x /= om"])
        start = self.choose(["[]", "[]", "c", "b(..2)"])
        return self.choose([
            f"{name} := [x in a | {test}];", f"note([x : x = {name}(k) | {test}]);",
            f"p := {start}; q := []; for x in a loop if {test} then p with:= x; "
            f"else q with:= x; end if; end loop; note(p); {name} := q;",
            f"p := {start}; k := m := 1; while k <= #a and m <= #b loop x := a(k); y := b(m); "
            f"if {test} then p with:= x; k +:= 1; else p with:= y; m +:= 1; end if; end loop; "
            f"{name} := p;"])

    def cut(self, name: str) -> str:
        """A few rounds of a scanner."""
        text = self.choose(["'a'", "'ab'", "''", "' ,\\t'", "'<=>?@ABC'", "'acegikm'", "b(..i)",
                            "b(..1)", self.element("i"), "(c + '')(..2)"])
        call = self.choose([f"{self.choose(CUTTERS)}(p, {text})"] * 3 +
                           [f"len(p, {self.choose(['1', '7', 'i', 'i - 2', 'k mod 3'])})"])
        return (f"p := str 1 + {name}; p := p(2..); for k in [1..9] loop note({call}); "
                f"{self.choose(['', 'len(p, 1);', 'c := p;'])} end loop; {name} := p;")

    def walk_of_made(self, name: str) -> str:
        """Either the making or the walk may fault, and the walk may leave."""
        made = self.choose([f"[[{name}(k), 9 div (k + i - 12)] : k in [1..#{name} min 5]]",
                            f"sides({name})", f"repeats({name}, i)"])
        use = self.choose(["m +:= 1;", "seen with:= [i, y];", "note(y);", "m +:= 5 div (8 - i);",
                           "if y(1) = b(i) then quit; end if;", f"{name}(2) := y(1);"])
        return f"m := 0; for y in {made} loop {use} end loop; note(m);"

    def step(self) -> str:
        name, chain = self.choose("aabc"), self.chain()
        steps = [
            f"{name} := {chain};", f"{name} := {chain};", f"{name} +:= {chain};",
            self.scan_of_input(),
            f"{name} := {name} + {chain};", f"note({chain});", f"note({self.look()});",
            f"note({self.look()});", f"{name} := {name}(..i - 1) + {name}(i + 1..);",
            f"{name} := {name}(..i - 1) + {self.piece(0)} + {name}(i + 2..);",
            f"{name} := {name}(..i) + reverse {name}(i + 1..i + 4) + {name}(i + 5..);",
            f"p := {self.slice_of(name)}; {name}(1) := {self.element('i')}; note(p + {chain});",
            f"kept(i mod 3 + 1) +:= {chain};", f"kept(i) := {name};", f"seen with:= {chain};",
            f"{self.slice_of(name)} := {self.piece(0)};", f"{name} := {self.literal()};",
            f"{name} := {self.piece(0)} + {self.literal()} * (i mod 4);",
            f"p := {self.made_from(name)}; if {self.choose(['#p > i', 'p /= []', 'odd i'])} then "
            f"note(p); end if;",
            f"f({self.slice_of(name)}) := i;", f"c := {name}; c(i) := {self.element('i + 1')};",
            f"try {name} := {chain}; catch problem => note({name}); end try;",
            f"p := [{self.element('i + k')} : k in [1..5] | (i + k) mod 4 > i mod 5]; "
            f"for x in p loop note(x); end loop; note({self.choose(['#p', 'p = []', 'p = c'])});",
            f"f(a(i) ? 0, {self.choose(['i', 'b(i) ? 0', 'str i'])}) := f(a(1) ? 1, str i) ? i;",
        ]
        if not self.is_text:
            few = f"{name}({self.choose(['i..i + 1', 'i - 1..i + 1', '2..5', 'i + 1..i + 3'])})"
            steps += [self.pick(name)] * 3 + [self.walk_of_made(name)] * 2
            steps += [f"f({few}) +:= 1;", f"[x, y, -] := {few}; note([x, y, {few} in seen]);",
                      f"{name} +:= {self.literal()};"]
        if self.is_text:
            use = self.choose(LIBRARY).replace("@", f"({self.choose([name, self.piece(0)])})")
            steps += [f"note({use});", self.cut(name)] * 4 + [self.slide()] * 4
        return self.choose(steps)

    def loop(self) -> Node:
        body = [Node([self.step(), "\n"], STATEMENT, "") for _ in range(self.random.randint(1, 3))]
        return Node([f"a := {self.fresh()}; b := {self.fresh()}; c := {self.fresh()};\n",
                     f"for i in [1..{self.choose([3, 6, 12])} + z] loop\n", *body,
                     *(f"if #{v} > 900 then {v} := {v}(2..99); end if;\n" for v in "abc"),
                     "end loop;\nnote([a, b, c]); print(hash);\n"], STATEMENT, "")

    def standard(self) -> Node:
        return Node([
            "var hash := 0;\n", "z := #command_line; seen := {}; f := {}; at := [1, 2, 2];\n",
            f"kept := [{self.fresh()}] * {self.choose([2, 20, 20])};\n",
            *(self.loop() for _ in range(self.random.randint(2, 4))),
            "note([seen, f, kept]); print(hash);\n", "proc same(x); return x; end proc;\n",
            "proc sides(t); return [[t(k), t(k mod #t + 1)] : k in [1..#t]]; end proc;\n",
            "proc repeats(t, i); r := []; for x in t | x = t(i) loop r with:= [x, i]; end loop;\n",
            "return r; end proc;\n",
            "proc note(x); for b in str x loop hash := (hash * 31 + ichar b) mod 99999989; end;\n",
            "end proc;\n",
        ])

    def classic_piece(self) -> str:
        name = self.choose("ab")
        count = self.choose(["", "", "i", "i - 1", "2", "9", "3 - i" if self.chance(10) else "0"])
        literal = "'xy'" if self.is_text else self.choose(["<i>", "<i, 'a long string'>"])
        return self.choose([name, literal, *[f"{name}({self.choose('12ii')}:{count})"] * 3])

    def classic(self) -> Node:
        start = ["'abc'", "'a longer string'"] if self.is_text else ["<1, 2>", "<1, 2, 3, 'x', 5>"]
        steps = [self.choose([
            f"a = {self.classic_piece()} + {self.classic_piece()} + {self.classic_piece()};",
            f"b = {self.classic_piece()} + {self.classic_piece()};",
            f"print ({self.classic_piece()}) eq. ({self.classic_piece()});"]) for _ in range(3)]
        return Node([f"a = {self.choose(start)}; b = {self.choose(start)};\n(1 <= ∀i <= 5)\n",
                     *(Node([step, "\n"], STATEMENT, "") for step in steps),
                     "print #a, #b; end ∀i;\nprint a, b;\n"])


def generate(seed: int) -> Program:
    maker = Pieces(seed)
    if maker.chance(10):
        return Program(maker.classic(), "classic")
    return Program(maker.standard())
