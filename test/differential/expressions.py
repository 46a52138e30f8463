"""Random expressions of a wanted type, made by filling the holes of a grammar.

Variables and procedures are made when a form first wants one, so a program has no idle text.
"""

import re
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cache
from random import Random
from types import ModuleType
from typing import Any, Callable, Iterator, NamedTuple

import grammar as standard_grammar
import kinds
from kinds import ANY, BOOL, INT, REAL, STR, Type, map_of, maybe, record, seq, set_of
from syntax import Node

HOLE = re.compile(r"<([@!=~]?[a-z]+)>")
MOST_STEPS = 20_000
MOST_TRIES = 30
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
    result: Type | None
    recursive: bool  # if so, a first argument counts down
    steps: int = 1


@dataclass(frozen=True)
class Context:
    variables: tuple[Variable, ...] = ()  # that live only in part of the routine
    locals: list[Variable] = field(default_factory=list)  # that it sets at its start
    rounds: int = 1  # about how often this point is reached
    depth: int = 3  # of expression still allowed
    effects: bool = True
    loops: tuple[str, ...] = ()  # the tokens that name each enclosing loop
    labels: tuple[str, ...] = ()  # that lie ahead
    procedure: Procedure | None = None
    nesting: int = 0
    focus: Variable | None = None  # what updates favour
    steps_deep: int = 0  # how many statements that change only the focus are open
    hidden: str = ""  # a variable not to mention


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
    grammar: ModuleType = standard_grammar

    def __init__(self, seed: int, portable: bool):
        self.random = Random(seed)
        self.portable = portable
        self.risk = self.random.choice([0, 0, 0, 0.4])
        self.context = Context()
        self.procedures: list[Procedure] = []
        self.globals: list[Variable] = []
        self.procedures_left = self.random.choice([0, 0, 1, 2, 3])
        self.has_procedures = self.procedures_left > 0
        self.steps = 0
        self.names = 0
        # A few types, so that the variables of one program meet often.
        self.palette = [kinds.random_type(self.random) for _ in range(self.random.randint(1, 2))]
        self.plain = self.chance(0.35)
        if self.plain:
            self.palette = self.random.sample(kinds.NUMERIC, 2)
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

    def visible(self) -> list[Variable]:
        every = [*self.globals, *self.context.locals, *self.context.variables]
        return [v for v in every if v.name != self.context.hidden]

    def new_variable(self, kind: Type) -> Variable:
        is_global = self.has_procedures and self.chance(0.4)
        made = Variable(self.fresh("g" if is_global else "v"), kind)
        (self.globals if is_global else self.context.locals).append(made)
        return made

    def some_variable(self, wanted: Callable[[Variable], bool], kind: Type) -> Variable:
        """Most often the innermost that is wanted. A new one has this type."""
        fits = [v for v in self.visible() if wanted(v)]
        if self.chance(0.1 ** len(fits)):
            return self.new_variable(kind)
        return fits[-1] if self.chance(0.5) else self.random.choice(fits)

    def innermost(self, kind: Type | None = None) -> Variable | None:
        """Most of the time, the variable that was bound last, if it has this type."""
        last = self.context.variables[-1:]
        return last[0] if last and kind in (None, last[0].type) and self.chance(0.7) else None

    def variable(self, kind: Type, writable: bool = False) -> str:
        if writable and not self.context.effects:
            raise Unavailable
        if not any(v.type == kind for v in self.visible()) and self.chance(0.4):
            raise Unavailable
        return self.some_variable(lambda v: v.type == kind and v.writable >= writable, kind).name

    def holder(self, kinds_held: tuple[str, ...], writable: bool = False) -> Variable:
        """A variable of one of these kinds."""
        def is_wanted(kind: Type) -> bool:
            return kind.kind in kinds_held

        kind = self.pick([kind for kind in self.palette * 3 + kinds.NUMERIC if is_wanted(kind)])
        return self.some_variable(lambda v: is_wanted(v.type) and v.writable >= writable, kind)

    def spell(self, literal: str) -> str:
        """A literal or pattern of standard SETL, as this dialect writes it."""
        return literal

    def form(self, name: str, /, kind: Type = INT, **filled: Node | str) -> Node:
        return self.choose(self.grammar.FORMS[name], kind, **filled)

    def expression(self, kind: Type) -> Node:
        self.steps += self.context.rounds
        node = Node()
        # A constant condition would leave half of what it governs untried.
        if kind == BOOL and self.chance(0.5 if self.context.depth > 0 else 0.95):
            node = self.comparison()
        elif self.context.depth > 0 and self.chance(0.7):
            table = self.grammar.EXPRESSIONS[kind.kind].rstrip()
            if kind.of == (INT,):
                table += self.grammar.OF_INTEGERS.get(kind.kind, "").rstrip()
            if self.plain and kind.kind in self.grammar.PLAIN:
                table = self.grammar.PLAIN[kind.kind]
            elif self.chance(0.25):
                table = self.grammar.OF_EVERY_KIND
            with self.within(depth=self.context.depth - 1), suppress(Unavailable):
                node = self.choose(table, kind)
        return Node(node.parts or [self.leaf(kind)], kind, self.spell(kinds.simplest(kind)))

    def element(self, kind: Type) -> Node:
        """What a former or a loop collects."""
        bound = self.innermost(kind)
        return Node([bound.name]) if bound else self.expression(kind)

    def comparison(self) -> Node:
        """A test of a variable, most often one that changes from round to round."""
        name, kind, _ = self.innermost() or self.some_variable(lambda v: True, INT)
        tests = self.grammar.TESTS
        with self.within(depth=0, hidden=name):
            return self.choose(tests.get(kind.kind, tests["any"]), kind, x=name)

    def leaf(self, kind: Type) -> str:
        is_held = any(v.type == kind for v in self.visible())
        if self.chance(0.8 if is_held else 0.3):
            return self.some_variable(lambda v: v.type == kind, kind).name
        return self.literal(kind)

    def literal(self, kind: Type) -> str:
        return self.spell(kinds.literal(self.random, kind, 2 if self.context.rounds < 50 else 1))

    def bounded(self, kind: Type) -> Node:
        """An expression whose size does not feed on itself from round to round."""
        if self.context.rounds == 1 and self.chance(0.7):
            return self.expression(kind)
        form = self.grammar.BOUNDED.get(kind.kind, "<=self>")
        return self.fill(form if self.chance(0.5) else "<=self>", kind)

    def choose(self, table: str, kind: Type, **filled: Node | str) -> Node:
        for _ in range(MOST_TRIES):
            form = self.pick(forms(table, self.chance(self.risk), self.portable))
            with suppress(Unavailable):
                return self.fill(form, kind, **filled)
        raise Unavailable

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
            return Node([self.hole(p, line) if i % 2 else p.replace("\\n", "\n")
                         for i, p in enumerate(pieces)])

    def types_for(self, kind: Type) -> dict[str, Type]:
        types = {"int": INT, "real": REAL, "bool": BOOL, "str": STR, "any": ANY, "self": kind}
        types["pair"], types["triple"] = kinds.PAIR, kinds.TRIPLE
        types["some"] = self.random.choice(self.palette)
        types["somekey"] = self.random.choice(self.key_types())
        if kind.of or kind == STR:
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
        if name in self.grammar.SHORTHANDS:
            return self.fill(self.random.choice(self.grammar.SHORTHANDS[name]))
        match name:
            case "call":
                return self.call(kind)
            case "last":
                return str(self.pick([v for v in self.context.variables[-1:]
                                      if not v.type.may_be_om]).name)
            case "element":
                return self.element(kind.item)
            case "such":
                return self.iterator(filtered=True)[0]
            case "filter":
                return self.filter(kind.item)
            case "field":
                records = [v for v in self.visible() if v.type.kind == "record"]
                return str(self.pick([f"{v.name}({i})" for v in records
                                      for i, of in enumerate(v.type.of, 1) if of == kind]))
            case "fields":
                return Node([self.spell("["), *commas([self.expression(of) for of in kind.of]),
                             self.spell("]")])
        wanted = self.named_type(name.lstrip("=~"), line)
        if name[0] == "=":
            return self.literal(wanted)
        return self.bounded(wanted) if name[0] == "~" else self.expression(wanted)

    def new_procedure(self, result: Type | None) -> Procedure:
        raise NotImplementedError

    def call(self, result: Type | None) -> Node:
        """With no result, a call that is a statement."""
        if not self.context.effects:
            raise Unavailable
        known = [p for p in self.procedures if self.serves(p, result)]
        if self.procedures_left and self.chance(0.3 ** len(known)):
            self.procedures_left -= 1
            known = [self.new_procedure(result)]
        callee = self.pick([p for p in known if p.steps * self.context.rounds < MOST_STEPS])
        self.steps += callee.steps * self.context.rounds
        return self.invocation(callee, str(self.random.randint(0, 3)))

    def serves(self, procedure: Procedure, result: Type | None) -> bool:
        return result in (None, procedure.result)

    def argument(self, mode: str, kind: Type) -> Node:
        if mode == "rd":
            return self.expression(kind)
        name = self.some_variable(lambda v: v.type == kind and v.writable, kind).name
        tuples = [v for v in self.visible() if v.writable and kind in v.type.of
                  and v.type.kind == "record"]
        if tuples and self.chance(0.5):
            name = f"{tuples[-1].name}({tuples[-1].type.of.index(kind) + 1})"
        return Node([name])

    def invocation(self, callee: Procedure, countdown: str) -> Node:
        arguments = [self.argument(mode, kind) for mode, kind in callee.parameters]
        if callee.recursive:
            arguments.insert(0, Node([countdown]))
        listed = Node(commas(arguments))
        if arguments and all(mode == "rd" for mode, _ in callee.parameters) and self.chance(0.1):
            return self.form("call by value", name=callee.name, arguments=listed)
        return Node([f"{callee.name}(", listed, ")"])

    def source(self, kind: Type) -> Node:
        """A collection to iterate over: a short one, if this point is reached often."""
        if self.context.rounds > USUAL_SIZE ** 2:
            with self.within(depth=0):
                return self.bounded(kind)
        if self.chance(0.6):
            return Node([self.some_variable(lambda v: v.type == kind, kind).name])
        with self.within(depth=min(self.context.depth, 1)):
            return self.expression(kind) if self.chance(0.6) else self.bounded(kind)

    def pattern(self, kind: Type) -> tuple[str, list[Variable]]:
        if kind.kind == "record" and self.chance(0.7):
            fields = [self.pattern(of) for of in kind.of]
            return (self.spell(f"[{', '.join(text for text, _ in fields)}]"),
                    [v for _, variables in fields for v in variables])
        name = self.fresh("x")
        return name, [Variable(name, kind, writable=False)]

    def iterator_part(self) -> tuple[Node, list[Variable]]:
        focus = self.context.focus
        if focus and focus.type.kind in ("seq", "set") and self.chance(0.85):
            target, bound = self.pattern(item := focus.type.item)
            holding = seq if item.may_be_om or self.chance(0.2) else set_of
            return Node([f"{target} in ", self.source(holding(item))]), bound
        if self.chance(0.3):
            target, bound = self.pattern(INT)
            with self.within(depth=min(self.context.depth, 1)):
                return self.form("range", x=target), bound
        held = self.holder(("seq", "set", "map", "str"))
        if self.context.rounds <= USUAL_SIZE and self.chance(0.25):
            with suppress(Unavailable):
                return self.entries(held)
        target, bound = self.pattern(held.type.item)
        return Node([f"{target} in ", self.source(held.type)]), bound

    def entries(self, held: Variable) -> tuple[Node, list[Variable]]:
        """An iterator of the form `y = f(x)`."""
        name, kind, _ = held
        if kind.kind == "set" and len(kind.item.of) == 2 and kind.item.kind == "record":
            key, value, brackets = kind.item.of[0], set_of(kind.item.of[1]), "{}"
        elif kind.kind == "set":
            raise Unavailable
        else:
            (key, value), brackets = kind.of if kind.kind == "map" else (INT, kind.item), "()"
        (left, values), (right, keys) = self.pattern(value), self.pattern(key)
        return Node([f"{left} = {name}{brackets[0]}{right}{brackets[1]}"]), values + keys

    def iterator(self, filtered: bool = False, filters: float = 0.3) -> tuple[Node, list[Variable]]:
        node, bound = self.iterator_part()
        if self.context.rounds <= USUAL_SIZE and self.chance(0.15):
            with self.within(*bound, times=USUAL_SIZE):
                inner, more = self.iterator_part()
            node, bound = Node([node, ", ", inner]), bound + more
        if filtered or self.chance(filters):
            with self.within(*bound, times=USUAL_SIZE):
                condition, more = self.condition()
            node, bound = Node([node, " | ", condition]), bound + more * (not filtered)
        return node, bound

    def condition(self) -> tuple[Node, list[Variable]]:
        """A test, and the witnesses that it has found if it is true."""
        if self.context.rounds > USUAL_SIZE ** 2 or self.chance(0.6):
            return self.expression(BOOL), []
        iterator, bound = self.iterator(filtered=True)
        return Node(["(exists ", iterator, ")"]), bound

    def filter(self, item: Type) -> Node:
        source = self.source(self.random.choice([seq, set_of])(item))
        target, bound = self.pattern(item)
        with self.within(*bound, times=USUAL_SIZE):
            return Node([f"{target} in ", source, " | ", self.condition()[0]])


def commas(nodes: list[Node]) -> list[Node | str]:
    parts: list[Node | str] = []
    for node in nodes:
        parts += [", ", node]
    return parts[1:]
