"""Random expressions of a wanted type, made by filling the holes of grammar.py."""

import re
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from random import Random
from typing import Any, Iterator, NamedTuple

import grammar
import kinds
from kinds import ANY, BOOL, INT, REAL, STR, Type, map_of, maybe, record, seq, set_of
from syntax import Node

HOLE = re.compile(r"<([@!=~]?[a-z]+)>")
MOST_STEPS = 20_000
USUAL_SIZE = 12  # of a collection, for estimating steps


class Unavailable(Exception):
    """The form needs a variable or procedure that is not in scope."""


class Variable(NamedTuple):
    name: str
    type: Type
    writable: bool = True


@dataclass
class Procedure:
    name: str
    parameters: list[tuple[str, Type]]  # mode and type
    result: Type
    recursive: bool  # if so, a first argument counts down
    steps: int = 1


@dataclass(frozen=True)
class Context:
    variables: tuple[Variable, ...] = ()
    rounds: int = 1  # about how often this point is reached
    depth: int = 3  # of expression still allowed
    effects: bool = True
    loops: tuple[str, ...] = ()  # the tokens that name each enclosing loop
    labels: tuple[str, ...] = ()  # that lie ahead
    procedure: Procedure | None = None
    nesting: int = 0


@dataclass
class Line:
    """What the holes of one form share."""
    types: dict[str, Type]
    filled: dict[str, Node | str] = field(default_factory=dict)


@cache
def forms(table: str, risky: bool, portable: bool) -> list[str]:
    result = []
    for line in table.strip().splitlines():
        found = re.fullmatch(r"\s*(?:(\d+) x |(risky|ours) )?(.*)", line)
        assert found
        weight, mark, form = found.groups()
        if mark is None or (risky if mark == "risky" else not portable):
            result += [form] * int(weight or 1)
    return result


class Expressions:
    def __init__(self, seed: int, portable: bool):
        self.random = Random(seed)
        self.portable = portable
        self.risk = self.random.choice([0, 0, 0.4])
        self.context = Context()
        self.procedures: list[Procedure] = []
        self.steps = 0
        self.names = 0
        # A few types, so that the variables of one program meet often.
        self.palette = [kinds.random_type(self.random) for _ in range(self.random.randint(1, 4))]
        self.plain = self.chance(0.35)
        if self.plain:
            self.palette = self.random.sample(kinds.NUMERIC, 3)
        self.palette += [inner for kind in self.palette for inner in kind.of if not inner.may_be_om]

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def fresh(self, prefix: str) -> str:
        self.names += 1
        return f"{prefix}{self.names}"

    @contextmanager
    def within(self, *added: Variable, times: int = 1, **changes: Any) -> Iterator[None]:
        outer = self.context
        inner = replace(outer, variables=outer.variables + added, rounds=outer.rounds * times)
        self.context = replace(inner, **changes)
        try:
            yield
        finally:
            self.context = outer

    def pick(self, choices: list[Any]) -> Any:
        if not choices:
            raise Unavailable
        return self.random.choice(choices)

    def variable(self, kind: Type, writable: bool = False) -> str:
        if writable and not self.context.effects:
            raise Unavailable
        fits = [v for v in self.context.variables if v.type == kind and v.writable >= writable]
        return str(self.pick(fits + fits[-2:]).name)

    def expression(self, kind: Type) -> Node:
        self.steps += self.context.rounds
        if self.context.depth > 0 and self.chance(0.7):
            table = grammar.EXPRESSIONS[kind.kind].rstrip()
            if kind.of == (INT,):
                table += grammar.OF_INTEGERS.get(kind.kind, "").rstrip()
            if self.plain and kind.kind in grammar.PLAIN:
                table = grammar.PLAIN[kind.kind]
            elif self.chance(0.25):
                table = grammar.OF_EVERY_KIND
            with self.within(depth=self.context.depth - 1):
                node = self.choose(table, kind)
        else:
            node = Node([self.leaf(kind)])
        return Node(node.parts, kind, kinds.simplest(kind))

    def leaf(self, kind: Type) -> str:
        if self.chance(0.75) and any(v.type == kind for v in self.context.variables):
            return self.variable(kind)
        return self.literal(kind)

    def literal(self, kind: Type) -> str:
        return kinds.literal(self.random, kind, 2 if self.context.rounds < 50 else 1)

    def bounded(self, kind: Type) -> Node:
        """An expression whose size does not feed on itself from round to round."""
        if self.context.rounds == 1 and self.chance(0.7):
            return self.expression(kind)
        form = {"int": "(<self> rem <divisor> rem 2 ** 65)", "str": "<self>(1..9)",
                "seq": "<self>(1..5)", "set": "(<self> * <=self>)", "real": "<self>"}
        return self.fill(form.get(kind.kind, "<=self>") if self.chance(0.6) else "<=self>", kind)

    def choose(self, table: str, kind: Type, **filled: Node | str) -> Node:
        while True:
            form = self.random.choice(forms(table, self.chance(self.risk), self.portable))
            try:
                return self.fill(form, kind, **filled)
            except Unavailable:
                continue

    def fill(self, form: str, kind: Type = INT, **filled: Node | str) -> Node:
        line = Line(self.types_for(kind), filled)
        pieces = HOLE.split(form)
        for hole in pieces[1::2]:
            if hole[0] in "@!" and hole not in filled:
                filled[hole] = self.variable(self.named_type(hole[1:], line), hole[0] == "!")
        bound: list[Variable] = []
        if "over" in pieces:
            filled["over"], bound = self.iterator()
        with self.within(*bound, times=USUAL_SIZE if bound else 1):
            return Node([self.hole(p, line) if i % 2 else p for i, p in enumerate(pieces)])

    def types_for(self, kind: Type) -> dict[str, Type]:
        types = {"int": INT, "real": REAL, "bool": BOOL, "str": STR, "any": ANY, "self": kind}
        types["some"] = self.random.choice(self.palette)
        types["somekey"] = self.random.choice(self.key_types())
        if kind.of:
            types["item"] = kind.item
            if len(kind.item.of) == 2:
                types["key"], types["value"] = kind.item.of
        return types

    def key_types(self) -> list[Type]:
        items = [kind.item for kind in self.palette if kind.kind in ("map", "set")]
        return [item.of[0] for item in items if item.kind == "record"] or [INT]

    def named_type(self, name: str, line: Line) -> Type:
        if name in line.types:
            return line.types[name]
        found = re.fullmatch(r"(\w+?)(seq|set|map|rel|keyed|maybe)", name)
        assert found, name
        base, key = line.types[found[1]], line.types["somekey"]
        return {
            "seq": seq(base), "set": set_of(base), "map": map_of(key, base), "maybe": maybe(base),
            "rel": set_of(record(key, base)), "keyed": map_of(base, line.types["some"]),
        }[found[2]]

    def hole(self, name: str, line: Line) -> Node | str:
        kind = line.types["self"]
        if name in line.filled:
            return line.filled[name]
        if name in grammar.SHORTHANDS:
            return self.fill(self.random.choice(grammar.SHORTHANDS[name]))
        match name:
            case "call":
                return self.call([p for p in self.procedures if p.result == kind])
            case "such":
                return self.iterator(filtered=True)[0]
            case "filter":
                return self.filter(kind.item)
            case "field":
                records = [v for v in self.context.variables if v.type.kind == "record"]
                return str(self.pick([f"{v.name}({i})" for v in records
                                      for i, of in enumerate(v.type.of, 1) if of == kind]))
            case "fields":
                return Node(["[", *commas([self.expression(of) for of in kind.of]), "]"])
        wanted = self.named_type(name.lstrip("=~"), line)
        if name[0] == "=":
            return self.literal(wanted)
        return self.bounded(wanted) if name[0] == "~" else self.expression(wanted)

    def call(self, candidates: list[Procedure]) -> Node:
        if not self.context.effects:
            raise Unavailable
        callee = self.pick([p for p in candidates if p.steps * self.context.rounds < MOST_STEPS])
        self.steps += callee.steps * self.context.rounds
        return self.invocation(callee, str(self.random.randint(0, 3)))

    def invocation(self, callee: Procedure, countdown: str) -> Node:
        arguments = [self.expression(kind) if mode == "rd" else Node([self.variable(kind, True)])
                     for mode, kind in callee.parameters]
        if callee.recursive:
            arguments.insert(0, Node([countdown]))
        plain = all(mode == "rd" for mode, _ in callee.parameters)
        if plain and self.chance(0.1):
            return Node(["call(", *commas([Node([f"routine {callee.name}"]), *arguments]), ")"])
        return Node([f"{callee.name}(", *commas(arguments), ")"])

    def source(self, kind: Type) -> Node:
        """A collection to iterate over: a short one, if this point is reached often."""
        with self.within(depth=min(self.context.depth, 1)):
            if self.context.rounds == 1:
                return self.expression(kind)
            if self.context.rounds > USUAL_SIZE ** 2 or self.chance(0.3):
                return self.bounded(kind)
            if self.chance(0.3) and any(v.type == kind for v in self.context.variables):
                return self.fill("if #<@self> < 20 then <@self> else <=self> end", kind)
        ranges = ["[1..<small>]", "[<near>..<near>]", "{<near>..6}", "({1..9} - {<near>, <near>})"]
        return self.fill(self.random.choice(ranges)) if kind == seq(INT) else self.bounded(kind)

    def pattern(self, kind: Type) -> tuple[str, list[Variable]]:
        if kind.kind == "record" and self.chance(0.7):
            fields = [self.pattern(of) for of in kind.of]
            return f"[{', '.join(text for text, _ in fields)}]", [v for _, vs in fields for v in vs]
        name = self.fresh("x")
        return name, [Variable(name, kind, writable=False)]

    def iterator_part(self) -> tuple[Node, list[Variable]]:
        held = [v for v in self.context.variables if v.type.kind in ("seq", "set", "map", "str")]
        if not held or self.chance(0.35):
            target, bound = self.pattern(INT)
            return Node([f"{target} in ", self.source(seq(INT))]), bound
        name, kind, _ = self.random.choice(held)
        if self.context.rounds > 1 or self.chance(0.6):
            target, bound = self.pattern(kind.item)
            return Node([f"{target} in ", self.source(kind)]), bound
        if kind.kind == "set" and len(kind.item.of) == 2 and kind.item.kind == "record":
            key, value, brackets = kind.item.of[0], set_of(kind.item.of[1]), "{}"
        elif kind.kind == "set":
            return self.iterator_part()
        else:
            (key, value), brackets = kind.of if kind.kind == "map" else (INT, kind.item), "()"
        (left, values), (right, keys) = self.pattern(value), self.pattern(key)
        return Node([f"{left} = {name}{brackets[0]}{right}{brackets[1]}"]), values + keys

    def iterator(self, filtered: bool = False) -> tuple[Node, list[Variable]]:
        node, bound = self.iterator_part()
        if self.context.rounds == 1 and self.chance(0.25):
            with self.within(*bound, times=USUAL_SIZE):
                inner, more = self.iterator_part()
            node, bound = Node([node, ", ", inner]), bound + more
        if filtered or self.chance(0.3):
            with self.within(*bound, times=USUAL_SIZE):
                node = Node([node, " | ", self.expression(BOOL)])
        return node, bound

    def filter(self, item: Type) -> Node:
        source = self.source(self.random.choice([seq, set_of])(item))
        target, bound = self.pattern(item)
        with self.within(*bound, times=USUAL_SIZE):
            return Node([f"{target} in ", source, " | ", self.expression(BOOL)])


def commas(nodes: list[Node]) -> list[Node | str]:
    parts: list[Node | str] = []
    for node in nodes:
        parts += [", ", node]
    return parts[1:]
