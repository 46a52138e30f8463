"""Random programs over maps and sets whose keys are lists of integers, such as counts."""

from dice import Dice
from syntax import STATEMENT, Node, Program

# In terms of the round `i` and the place `j`. The first few fit in bytes.
ITEMS = ["(i div j) mod 2", "(i div j) mod 3", "(i * j) mod 5 - 2", "(i + j) mod 4 - 128",
         "i div (7 * j)", "0", "(i div j) mod 3 + 2 ** 31 - 3", "(i div j) mod 2 * 100000",
         "(i div j) mod 2 + 2 ** 40", "2 ** 62 - 1 - i mod j", "i mod j - 2 ** 62",
         *["(i * j * 389 + i div j) mod 2 ** (62 div width)"] * 4]
CHANGES = ["0", "1", "-1", "i mod 4", "i", "127", "128", "2 ** 31", "2 ** 62 - 1", "-(2 ** 62)",
           "2 ** (i mod 70)", "2 ** (62 div width) - i mod 2"]
STRANGERS = ["0.5", "1.0", "om", "'a'", "{}"]
INDICES = ["1 + i mod width"] * 8 + ["1", "width", "width + i mod 2", "1 + i mod (width + 3)"]


class RowKeys(Dice):
    def __init__(self, seed: int):
        super().__init__(seed)
        self.item = self.choose(ITEMS[:4] if self.chance(50) else ITEMS)
        self.changes = CHANGES[:4] if self.chance(60) else CHANGES
        self.width = self.choose([3, 4, 4, 5, 6, 6, 7, 8, 9, 12, 16, 17, 25, 62])

    def row(self) -> str:
        if self.width < 18 and self.chance(40):
            items = (self.item.replace("j", str(j + 1)) for j in range(self.width))
            return f"[{', '.join(items)}]"
        length = "width - i mod 50 div 49" if self.chance(8) else "width"
        return f"[{self.item} : j in [1..{length}]]"

    def change(self) -> str:
        index, value = self.choose(INDICES), self.choose(self.changes)
        if self.chance(4):
            value = f"if i = n - 3 then {self.choose(STRANGERS)} else {value} end"
        if self.chance(2):
            index = "(n - i) min width"
        return f"k({index}) {self.choose([':=', ':=', '+:='])} {value};"

    def search(self) -> str:
        return self.choose([
            "sum +:= f(k) ? 7;", "sum +:= f(k) ? 7;", "if k in s then sum +:= i; end if;",
            "if k notin s then sum +:= 3; end if;", "if k in domain f then sum +:= 5; end if;",
            "sum +:= #r{k};", "if i mod 3 in r{k} then sum +:= 11; end if;",
        ])

    def update(self) -> str:
        return self.choose([
            "f(k) := i;", "f(k) := i;", "f(k) +:= i;", "s with:= k;", "s with:= k;",
            "f with:= [k, f(k) ? i];", "r{k} with:= i mod 3;", "f(k) := om;", "s less:= k;",
            "if k notin s then s with:= k; f(k) := #s; end if;",
        ])

    def step(self) -> Node:
        change = self.change() * self.chance(60)
        use = self.search() if self.chance(65) else self.update()
        return Node([f"k := row; {change} {use}\n"], STATEMENT, "")

    def loop(self) -> Node:
        head = self.choose([
            *[f"for i in [1..n] loop row := {self.row()};\n"] * 3,
            "i := 0; for row in s loop i +:= 1;\n", "for v = f(row) loop i := 1 + v mod n;\n",
            "f := {[k, #k + sum mod 9] : k in s}; i := 0; for row in s loop i +:= 1;\n",
        ])
        steps = [self.step() for _ in range(self.random.randint(1, 4))]
        return Node([head, *steps, "sum +:= #row; end loop;\nprint(sum, #f, #s, #r);\n"],
                    STATEMENT, "")

    def search_by_rounds(self) -> Node:
        check = self.choose(["", "", "assert #row > 2;", "assert i < 40 * n;"])
        return Node([
            "front := s; i := 0; for turn in [1..4] | #front < 400 loop fresh := {};\n",
            f"for row in front, j in [1..2] loop i +:= 1; k := row; {self.change()} {check}\n",
            "if k notin s then fresh with:= k; end if; end loop;\n",
            "front := fresh; s +:= fresh; print(#front, arb front); end loop;\n",
        ], STATEMENT, "")

    def program(self) -> Node:
        return Node([
            f"n := {self.choose([20, 70, 300])}; sum := 0; f := {{}}; s := {{}}; r := {{}};\n",
            f"width := {self.width}{self.choose(['', ' + #command_line'])};\n",
            f"for i in [1..n] loop k := {self.row()}; f(k) := i; s with:= k; r with:= [k, i mod 3];"
            " end loop;\n",
            *(self.loop() for _ in range(self.random.randint(2, 4))),
            *[self.search_by_rounds()] * self.chance(50),
            "print(f, s, r);\n",
        ])


def generate(seed: int) -> Program:
    return Program(RowKeys(seed).program())
