"""Our own cases and workloads, with a few small changes that nobody meant.

They bring the shapes of real programs, which a grammar lacks. Changes know nothing of types, so
some mutants are refused, fault early or never end.
"""

import re
import shlex
from functools import cache
from pathlib import Path
from random import Random
from typing import Callable, NamedTuple

from syntax import STATEMENT, Node, Program

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ["cases/classic", "cases/standard", "scaling", "bench"]
# Built-ins that touch the world or answer differently each time, except those that are harmless.
WORLDLY_TABLES = ["system", "socket", "stream", "raw"]
HARMLESS = {"command_line", "print", "nprint", "write", "put", "get", "eof", "putchar", "getchar"}
ALSO_WORLDLY = {"random", "reada", "getb", "use", "include"}

TOKEN = re.compile(r"""--.*|/\*(?s:.*?)\*/|'[^'\n]*'|"[^"\n]*"|\d+\.\d+(?:e[-+]?\d+)?|\w+"""
                   r"|:=|\.\.|\*\*|[<>/]=|=>|\s+|.")
CLOSERS = {"(": ")", "[": "]", "{": "}"}
KIN = [family.split() for family in [
    "+ - * max min", "div mod rem", "< <= > >=", "lt le gt ge eq ne", "and or", "in notin", "∈ ∉",
    "with less", "from fromb frome", "exists forall notexists", "domain range", "subset incs",
    "true false", "quit continue", "rd rw", "floor ceil round fix", "odd even", "while until",
]]
EDGES = "0 1 2 3 59 60 64 121 2147483648 4611686018427387903 4611686018427387904 0.5 1.0".split()
# <a> and <b> are variables of the statement before. The first of each pair is for standard SETL.
INSERTIONS = [
    ("print(<a>);", "print <a>;"),
    ("<a> := <b>;", "<a> = <b>;"),
    ("if (ticks := (ticks ? 0) + 1) mod 3 = 0 then <jump>; end if;",
     "ticks = if ticks eq om then 1 else ticks + 1; if (ticks // 3) eq 0 then <jump>;;"),
    ("<jump>;", "<jump>;"),
]
WRAPPINGS = [
    ("saved := <a>;\n", "print(saved);\n", "saved = <a>;\n", "print saved;\n"),
    ("saved := <a>;\n", "if #str <b> mod 2 = 0 then <a> := saved; end if;\n",
     "saved = <a>;\n", "if (#str. <b> // 2) eq 0 then <a> = saved;;\n"),
    ("for again in [1..3] loop\n", "end loop;\n", "(1 ≤ ∀again ≤ 3)\n", "end;\n"),
]


class Original(NamedTuple):
    text: str
    dialect: str
    size: str | None  # "argument" or "input", if it takes one
    arguments: tuple[str, ...]
    input: bytes


@cache
def builtin_names(table: str = "*") -> set[str]:
    texts = [path.read_text() for path in ROOT.glob(f"runtime/**/{table}.def")]
    assert texts, f"there is no table of built-ins named {table}"
    return set(re.findall(r'BUILTIN\(\w+,\s*"(\w+)"', "".join(texts)))


def tokens(text: str) -> list[str]:
    return [" " if token[:2] in ("--", "/*") else token for token in TOKEN.findall(text)]


def read_original(path: Path) -> Original:
    def beside(suffix: str) -> bytes:
        return other.read_bytes() if (other := path.with_suffix(suffix)).exists() else b""

    is_classic = "classic" in path.relative_to(ROOT).as_posix()
    size = None
    if path.parent.name in ("scaling", "bench"):
        size = "input" if is_classic else "argument"
    return Original("".join(tokens(path.read_text())), "classic" if is_classic else "standard",
                    size, tuple(shlex.split(beside(".args").decode())), beside(".in"))


@cache
def originals() -> list[Original]:
    worldly = ALSO_WORLDLY.union(*map(builtin_names, WORLDLY_TABLES)) - HARMLESS
    paths = sorted(path for name in FOLDERS for path in (ROOT / "test" / name).rglob("*.setl"))
    return [original for original in (read_original(path) for path in paths
                                      if not path.with_suffix(".err").exists())
            if worldly.isdisjoint(tokens(original.text.lower()))]


def parse_line(line: str) -> Node:
    """Tokens, grouped by their brackets."""
    open_groups = [Node()]
    for token in tokens(line):
        if token in CLOSERS:
            open_groups[-1].parts.append(group := Node([token], token))
            open_groups.append(group)
            continue
        open_groups[-1].parts.append(Node([token]))
        if token == CLOSERS.get(str(open_groups[-1].role)):
            open_groups.pop()
    return open_groups[0]


def parse_statements(lines: list[str], least: int = 0) -> list[Node | str]:
    """Takes statements from the lines, knowing them by indentation, which serves both dialects."""
    def indentation() -> int:
        return len(lines[0]) - len(lines[0].lstrip())

    statements: list[Node | str] = []
    while lines and (own := indentation()) >= least:
        parts: list[Node | str] = []
        while not parts or (lines and indentation() == own
                            and re.match(r"\s*(end|else|elseif|when|otherwise)\b", lines[0])):
            parts += [parse_line(lines.pop(0)), *parse_statements(lines, own + 1)]
        statements.append(Node(parts, STATEMENT, ""))
    return statements


class Mutator:
    def __init__(self, random: Random, original: Original):
        self.random, self.is_classic = random, original.dialect == "classic"
        lines = [line + "\n" for line in original.text.splitlines() if line.strip()]
        self.tree = Node(parse_statements(lines))
        assigned = re.findall(r"(\w+)\s*(?:=|∈)" if self.is_classic else r"(\w+) (?:\S*:=|in )",
                              original.text)
        self.variables = {name for name in assigned if name.isidentifier()} - builtin_names()

    def leaves(self, wanted: Callable[[str], object], within: Node | None = None) -> list[Node]:
        return [node for node in (within or self.tree).descendants()
                if not node.children() and wanted(str(node))]

    def statement(self) -> Node:
        return self.random.choice([node for node in self.tree.descendants()
                                   if node.role == STATEMENT and str(node).rstrip().endswith(";")
                                   and not re.match(r"\s*(proc|op|define|var|const)", str(node))])

    def variable(self, statement: Node) -> Node:
        return self.random.choice(self.leaves(self.variables.__contains__, statement))

    def fill(self, form: str, statement: Node, first: str) -> str:
        in_loop = any(statement in node.descendants() for node in self.tree.descendants()
                      if re.match(r"\s*(for|while|until|\(.*[∀w])", str(node)))
        jump = self.random.choice(["quit", "continue"]) if in_loop else "again = 0"
        if not in_loop and not self.is_classic:
            jump = "pass"
        return (form.replace("<a>", first).replace("<b>", str(self.variable(statement)))
                .replace("<jump>", jump))

    def change_operator(self) -> None:
        leaf = self.random.choice(self.leaves(lambda text: any(text in kin for kin in KIN)))
        family = next(kin for kin in KIN if str(leaf) in kin)
        leaf.parts = [f" {self.random.choice([word for word in family if word != str(leaf)])}"]

    def change_number(self) -> None:
        leaf = self.random.choice(self.leaves(str.isdigit))
        near = [str(abs(int(str(leaf)) + step)) for step in (-1, 1)]
        leaf.parts = [self.random.choice(self.random.choice([near, EDGES]))]

    def change_variable(self) -> None:
        statement = self.statement()
        self.variable(statement).parts = self.variable(statement).parts

    def change_brackets(self) -> None:
        group = self.random.choice([node for node in self.tree.descendants()
                                    if node.role in ("[", "{") and not self.is_classic])
        opener = "{" if group.role == "[" else "["
        group.parts = [opener, *group.parts[1:-1], CLOSERS[opener]]

    def delete(self) -> None:
        self.statement().parts = []

    def repeat(self) -> None:
        statement = self.statement()
        statement.parts = [*statement.parts, Node([str(statement)], STATEMENT, "")]

    def swap(self) -> None:
        statement = self.statement()
        parent = next(node for node in [self.tree, *self.tree.descendants()]
                      if statement in node.parts)
        other = self.random.choice([node for node in parent.children() if node.role == STATEMENT])
        statement.parts, other.parts = other.parts, statement.parts

    def insert(self) -> None:
        statement = self.statement()
        form = self.random.choice(INSERTIONS)[self.is_classic]
        added = self.fill(form, statement, str(self.variable(statement)))
        statement.parts = [Node(statement.parts, STATEMENT, ""), Node([added, "\n"], None, "")]

    def wrap(self) -> None:
        statement = self.statement()
        first = str(self.variable(statement))
        forms = self.random.choice(WRAPPINGS)[2 * self.is_classic:][:2]
        before, after = (self.fill(form, statement, first) for form in forms)
        statement.parts = [before, Node(statement.parts, STATEMENT, ""), after]

    def mutate(self) -> None:
        changes = [self.change_operator, self.change_operator, self.change_number,
                   self.change_number, self.change_variable, self.change_brackets, self.delete,
                   self.repeat, self.swap, self.insert, self.insert, self.wrap, self.wrap]
        try:
            self.random.choice(changes)()
        except IndexError:  # the program has nothing of the sort to choose from
            self.mutate()


def generate(seed: int) -> Program:
    random = Random(seed)
    original = random.choice(originals())
    mutator = Mutator(random, original)
    for _ in range(random.choice([1, 1, 2, 3])):
        mutator.mutate()
    size = str(random.choice([3, 9, 20, 70, 200]) if original.arguments else random.randint(1, 2))
    arguments = (size,) if original.size == "argument" else original.arguments
    return Program(mutator.tree, original.dialect, arguments,
                   size.encode() if original.size == "input" else original.input)
