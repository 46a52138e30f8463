"""Random statements, procedures and whole programs. Every loop and recursion counts down."""

import re
from contextlib import suppress
from typing import Callable

import kinds
from expressions import (MOST_STEPS, USUAL_SIZE, Context, Expressions, Line, Procedure, Unavailable,
                         Variable)
from kinds import ANY, BOOL, INT, REAL, STR, Type, map_of, maybe, seq, set_of
from syntax import STATEMENT, Node, Program

HOT_ROUNDS = 3000  # enough for the JIT to change tiers in mid-loop
USUAL_TYPES = [INT, INT, INT, REAL, STR, BOOL, ANY, set_of(INT), seq(INT), seq(ANY), maybe(INT)]

Maker = Callable[[], Node]


def line(*parts: Node | str) -> Node:
    return Node([*parts, "\n"], STATEMENT, "")


def words_in(*nodes: Node) -> set[str]:
    return set(re.findall(r"\w+", "".join(map(str, nodes))))


class Programs(Expressions):
    def __init__(self, seed: int, portable: bool = False):
        super().__init__(seed, portable)
        self.definitions: list[Node] = []
        # Each program has only some of the statements, so that those few meet in every way.
        self.compounds = self.random.sample(self.compound_statements(),
                                            self.random.choice([2, 4, 8, 16]))
        self.depths = self.random.choice([[0, 0, 1], [0, 1, 1, 2], [1, 2, 2, 3]])
        self.statements_left = self.random.choice([5, 7, 7, 10, 14])
        if self.chance(0.2):  # passes reason most about plain loops that build a value
            self.compounds, self.depths, self.statements_left = [self.built], [0, 0], 10

    def compound_statements(self) -> list[Maker]:
        return [self.branch, self.branch, self.loop, self.loop, self.loop, self.indexed_loop,
                self.indexed_loop, self.search, self.labelled, self.retyped, self.fetch_and_store,
                self.kernel, self.kernel, self.unpacked, self.totals, self.built, self.built,
                self.built, self.saved, self.spelled_out, self.spelled_out, self.chain]

    def hole(self, name: str, line: Line) -> Node | str:
        if name == "block":
            return Node(["\n", self.block()])
        return super().hole(name, line)

    def assign(self, place: str, new: Node | str) -> Node:
        return self.form("assign", place=place, new=new)

    def block(self, most: int = 2, jumps: float = 0.2) -> Node:
        goes_on = 0.2 if self.context.focus else 0.45
        with self.within(nesting=self.context.nesting + 1):
            statements = [self.statement()]
            while len(statements) < most and self.statements_left > 0 and self.chance(goes_on):
                statements.append(self.statement())
            if self.context.nesting > 1 and self.chance(jumps):
                with suppress(Unavailable):
                    statements.append(line(self.jump()))
        statements[0].simplest = str(line(self.form("pass")))
        return Node([*statements])

    def statement(self) -> Node:
        if self.context.focus and self.chance(0.85):
            with suppress(Unavailable), self.within(depth=self.random.choice(self.depths[:2])):
                return line(self.step())
        self.statements_left -= 1
        simple = [*[self.assignment] * 10, self.show, *[self.call_statement] * 3,
                  self.conditional_jump]
        nests = self.statements_left > 0 and self.chance(0.8 * 0.6 ** self.context.nesting)
        while True:
            with suppress(Unavailable), self.within(depth=self.random.choice(self.depths)):
                makers = self.compounds if nests and self.chance(0.9) else simple
                return line(self.random.choice(makers)())

    def step(self) -> Node:
        """Changes the focus and nothing else, under any flow of control."""
        self.statements_left -= self.chance(0.5)
        if self.chance(1.3 * 0.4 ** self.context.steps_deep):
            with self.within(steps_deep=self.context.steps_deep + 1):
                return self.random.choice([self.guarded, self.saved, self.saved, self.loop])()
        return self.assignment() if self.chance(0.9) else self.conditional_jump()

    def guarded(self) -> Node:
        condition, witnesses = self.condition()
        with self.within(*witnesses):
            return self.form("if", condition=condition, body=self.block())

    def target(self) -> Variable:
        if self.context.focus and self.chance(0.9):
            return self.context.focus
        kind = self.some_type()
        return self.some_variable(lambda v: v.writable and self.chance(0.6), kind)

    def assignment(self) -> Node:
        name, kind, _ = target = self.target()
        if target == self.context.focus and kind.kind in self.grammar.GROWTH and self.chance(0.8):
            with self.within(depth=self.random.choice([0, self.context.depth])):
                return self.choose(self.grammar.GROWTH[kind.kind], kind, place=name)
        return self.update(name, kind)

    def update(self, place: str, kind: Type) -> Node:
        """Changes the place, or something nested in it."""
        if kind.kind in ("record", "seq", "map") and self.chance(0.4):
            return self.nested_update(place, kind)
        grammar = self.grammar
        tables = [grammar.UPDATES_OF_EVERY_KIND, grammar.UPDATES.get(kind.kind, "")]
        if kind.kind == "set" and kind.item.kind == "record" and len(kind.item.of) == 2:
            tables.append(grammar.RELATION_UPDATES)
        if kind.kind == "map" and kind.of[1].kind in ("int", "real", "str", "seq", "set"):
            tables.append(grammar.ACCUMULATIONS)
        if kind.kind == "seq" and kind.item.may_be_om:
            tables.append(grammar.HOLE_UPDATES)
        table = "\n".join(table.strip() for table in tables if table)
        # GNU SETL evaluates subscripts twice, and fetches an element before the right side.
        effects = not self.portable or ("(" not in place and kind.kind not in ("map", "set"))
        with self.within(effects=effects):
            return self.choose(table, kind, place=place)

    def key_of(self, place: str, kind: Type) -> Node:
        if kind.kind == "map":
            return self.form("some key", kind, place=place)
        return self.fill("<index>")

    def nested_update(self, place: str, kind: Type) -> Node:
        if kind.kind == "record":
            index = self.random.randrange(len(kind.of))
            return self.update(f"{place}({index + 1})", kind.of[index])
        key = self.fresh("k")
        if kind.kind == "map" and self.chance(0.4):
            # Written out, a key is evaluated each time that the place is named.
            with self.within(depth=self.random.randint(0, 1), effects=False):
                place = f"{place}({self.expression(kind.of[0])})"
            start = self.assign(place, self.literal(kind.of[1]))
            return Node([start, "\n", self.update(place, kind.of[1])])
        choice, inner = self.key_of(place, kind), self.update(f"{place}({key})", kind.of[-1])
        return Node([self.assign(key, choice), "\n",
                     self.form("if present", x=f"{place}({key})", body=inner)])

    def show(self) -> Node:
        if self.context.rounds > USUAL_SIZE ** 2:
            raise Unavailable
        return self.form("show", x=self.expression(self.some_type()))

    def call_statement(self) -> Node:
        return Node([self.call(None), ";"])

    def leave(self) -> Node:
        procedure = self.context.procedure
        assert procedure
        return self.form("return", x=self.expression(procedure.result) if procedure.result else "")

    def jump(self) -> Node:
        context = self.context
        jumps = [f"goto {label};" for label in context.labels]
        jumps += [f"{word} {loop};" for word in ("quit", "continue") for loop in context.loops]
        jumps += ["quit;"] * 3 * bool(context.loops)
        if context.procedure and self.chance(1 / (1 + len(jumps) / 2)):
            return self.leave()
        return Node([self.pick(jumps)])

    def conditional_jump(self) -> Node:
        return self.form("if", body=line(self.jump()), condition=self.expression(BOOL))

    def branch(self) -> Node:
        return self.form("branch")

    def body(self, name: str, bound: list[Variable], times: int) -> Node:
        if self.context.rounds * times > MOST_STEPS // 4:
            raise Unavailable
        with self.within(*bound, times=times, loops=(*self.context.loops, name)):
            return self.block(3, jumps=0.35)

    def loop(self) -> Node:
        return self.counted_loop() if self.chance(0.25) else self.collection_loop()

    def counted_loop(self, make_body: Callable[[str, list[Variable], int], Node] | None = None
                     ) -> Node:
        form, name = self.random.choice(self.grammar.COUNTED_LOOPS)
        hot = self.context.rounds == 1 and self.chance(0.2)
        counter = self.fresh("i")
        times = self.random.choice([70, HOT_ROUNDS]) if hot else self.random.randint(2, 9)
        body = (make_body or self.body)(name.replace("<n>", counter),
                                        [Variable(counter, INT, False)], times)
        with self.within(times=times):
            return self.fill(form, n=counter, times=str(times), body=body)

    def collection_loop(self) -> Node:
        iterator, bound = self.iterator()
        loop = self.form("walk", iterator=iterator, body=self.body("", bound, USUAL_SIZE))
        if self.context.rounds == 1 and self.chance(0.15):
            loop.parts += ["\n", self.form("show", x=bound[0].name)]
        return loop

    def updates(self, _: str, bound: list[Variable], times: int) -> Node:
        if self.context.rounds * times > MOST_STEPS // 4:
            raise Unavailable
        with self.within(*bound, times=times):
            return Node([line(self.assignment()) for _ in range(self.random.randint(1, 3))])

    def kernel(self) -> Node:
        """A loop of nothing but updates, which the optimiser may version."""
        return self.counted_loop(self.updates)

    def indexed_loop(self) -> Node:
        """Updates every element with no guard, as numeric code does."""
        name, kind, _ = self.holder(("seq",), writable=True)
        if self.context.rounds > USUAL_SIZE or kind.item.may_be_om:
            raise Unavailable
        index, first = self.fresh("i"), self.random.randint(1, 2)
        back = self.random.choice([str(first - 1), f"(#{name} mod {first})"])
        behind = self.random.choice([index, f"{index} - {back}", f"(-{back}) + {index}",
                                     f"{index} + 1 - {first}"])
        neighbour = Variable(f"{name}({behind})", kind.item, False)
        with self.within(Variable(index, INT, False), neighbour, times=USUAL_SIZE):
            body = [line(self.update(f"{name}({index})", kind.item) if self.chance(0.7)
                         else self.assignment()) for _ in range(self.random.randint(1, 2))]
        return self.form("indices", n=index, first=str(first), x=name, body=Node([*body]))

    def built(self) -> Node:
        """A value that is used once. Most start empty, and grow in a loop."""
        item = self.holder(("seq", "set", "map", "str")).type.item if self.chance(0.3) else INT
        kind = self.pick([seq(item)] * 3 + [set_of(item)] * 6 + [map_of(item, INT), STR, INT])
        if item.may_be_om:
            raise Unavailable
        made = Variable(self.fresh("b"), kind)
        if kind.kind in ("seq", "set") and self.chance(0.3):
            with self.within(focus=made):
                formed = self.former(kind)
            return Node([self.assign(made.name, formed), "\n", self.use(made)])
        with self.within(focus=made, steps_deep=1):
            loop = self.loop()
        start = self.assign(made.name, self.spell(kinds.simplest(kind)))
        return Node([start, "\n", line(loop), self.use(made)])

    def former(self, kind: Type) -> Node:
        iterator, bound = self.iterator(filters=0.7)
        with self.within(*bound, times=USUAL_SIZE, depth=self.random.randint(0, 1), focus=None):
            element = self.element(kind.item)
        opener, closer = ("{", "}") if kind.kind == "set" else ("[", "]")
        return Node([self.spell(opener), element, " : ", iterator, self.spell(closer)])

    def use(self, made: Variable) -> Node:
        if not made.type.is_collection:
            return self.form("show", x=made.name)
        if self.chance(0.55):
            return self.choose(self.grammar.USES, made.type, x=made.name)
        target, bound = self.pattern(made.type.item)
        body = self.body("", bound, USUAL_SIZE) if self.chance(0.4) else Node()
        return self.form("walk", iterator=f"{target} in {made.name}",
                         body=Node([line(self.form("show", x=bound[0].name)), body]))

    def saved(self) -> Node:
        """Keeps a copy while a variable changes. Then the copy is put back, changed or shown."""
        changed = self.target()
        copy = Variable(self.fresh("s"), changed.type)
        with self.within(focus=changed, steps_deep=self.context.steps_deep + 1):
            changes = self.block(jumps=0)
        restore = line(self.assign(changed.name, copy.name))
        if self.chance(0.7):
            end = self.form("if", condition=self.expression(BOOL), body=restore)
        else:
            end = self.form("show", x=copy.name)
            if self.chance(0.5):
                end = Node([line(self.update(copy.name, copy.type)), end])
        return Node([self.assign(copy.name, changed.name), "\n", changes, end])

    def totals(self) -> Node:
        """Simple updates for each member of a large set, whose order may or may not matter."""
        if self.context.rounds > 1:
            raise Unavailable
        kind = self.random.choice([*map(set_of, [INT, INT, STR, kinds.PAIR]), map_of(INT, INT)])
        held = Variable(self.fresh("v"), kind)
        iterator, bound = self.entries(held) if kind.kind == "map" else self.members(held)
        with self.within(*bound, times=70, depth=min(self.context.depth, 1)):
            body = Node([line(self.choose(self.grammar.TOTALS, INT, x=bound[-1].name))
                         for _ in range(self.random.randint(1, 3))])
        used = {name: start for name, start in self.grammar.TOTAL_STARTS.items()
                if name in words_in(body)}
        used[held.name] = kinds.large_collection(self.random, kind)
        return Node([*[line(self.assign(name, start)) for name, start in used.items()],
                     self.form("walk", iterator=iterator, body=body), "\n",
                     self.form("show", x=", ".join(list(used)[:-1]))])

    def members(self, held: Variable) -> tuple[Node, list[Variable]]:
        target, bound = self.pattern(held.type.item)
        return Node([f"{target} in {held.name}"]), bound

    def fetch_and_store(self) -> Node:
        """Names an element, does anything at all, and stores the element back."""
        name, kind, _ = self.holder(("map", "seq"), writable=True)
        key, element = self.fresh("k"), Variable(self.fresh("e"), kind.of[-1])
        start = self.assign(key, self.key_of(name, kind) if kind.kind == "map" else "1")
        with self.within(element, focus=element, steps_deep=2):
            block = self.block()
        place = f"{name}({key})"
        if self.chance(0.5):
            fetch = self.assign(element.name, f"{place} ? {self.literal(element.type)}")
            return Node([start, "\n", fetch, "\n", block, self.assign(place, element.name)])
        body = Node([line(self.assign(element.name, place)), block,
                     self.assign(place, element.name)])
        return Node([start, "\n", self.form("if present", x=place, body=body)])

    def spelled_out(self) -> Node:
        """`f(a)(b) := f(a)(b) + e` and its kin, where a key may differ the second time."""
        value = self.random.choice([INT, STR, seq(INT), set_of(INT)])
        types = self.random.choices([INT, STR, STR, BOOL, kinds.PAIR], k=self.random.randint(1, 2))

        def subscripts() -> list[str]:
            return [f"({self.choose(self.grammar.COMPUTED_KEYS[kind.kind], kind)})"
                    for kind in types]

        name, keys = self.fresh("m"), subscripts()
        others = keys if self.chance(0.8) else keys[:-1] + subscripts()[-1:]
        place, twin = name + "".join(keys), name + "".join(others)
        starts = [(name + "".join(keys[:depth]), "{}") for depth in range(len(keys))]
        starts += [(target, self.literal(value)) for target in dict.fromkeys([place, twin])]
        return Node([*[line(self.assign(*start)) for start in starts],
                     line(self.choose(self.grammar.SPELLED_OUT, value, place=place, twin=twin)),
                     self.form("show", x=name)])

    def unpacked(self) -> Node:
        """Takes apart a tuple that a call or a conditional has only just made."""
        known = [p.result for p in self.procedures if p.result] + self.palette + [kinds.PAIR]
        kind = self.pick([kind for kind in known if kind.kind == "record"])
        forms = ["<call>", "<call>", "if <bool> then <fields> else <self> end", "<self>"]
        value, fields = self.fill(self.random.choice(forms), kind), self.declare("u", list(kind.of))
        start = self.assign(f"[{', '.join(v.name for v in fields)}]", value)
        with self.within(*fields):
            return Node([start, "\n", self.block(), self.form("show", x=fields[0].name)])

    def search(self) -> Node:
        iterator, bound = self.iterator(filtered=True)
        with self.within(*bound, times=2):
            return self.form("search", iterator=iterator, body=self.block(), n=self.fresh("i"))

    def labelled(self) -> Node:
        """Statements that may jump to their end, and that a jump back repeats."""
        # GNU SETL refuses many labels that stand inside another construct.
        if self.context.rounds > USUAL_SIZE ** 2 or (self.portable and self.context.nesting):
            raise Unavailable
        again, done = self.fresh("again"), self.fresh("done")
        with self.within(times=3, labels=(*self.context.labels, done)):
            body = self.block(3)
        return self.form("tangled" if self.chance(0.2) else "labelled", n=self.fresh("i"),
                         again=again, done=done, body=body)

    def retyped(self) -> Node:
        """Gives a variable a new type at each use."""
        name = self.random.choice(["scratch", "spare"])
        if any(v.name == name for v in self.context.variables):
            raise Unavailable
        kind = self.random.choice([INT, REAL, STR, *self.palette])
        start = self.assign(name, self.expression(kind))
        with self.within(Variable(name, kind)):
            return Node([start, "\n", self.block(), self.form("show", x=name)])

    def chain(self) -> Node:
        """Compares one value with many constants, which may be looked up instead."""
        kind = self.random.choice([INT, INT, STR, ANY])
        with self.within(depth=self.random.randint(0, 1), effects=False):
            subject = str(self.expression(kind))
        place = self.some_variable(lambda v: v.type == INT and v.writable, INT).name
        head, arm, end = self.random.choice(self.grammar.CHAINS)
        count = self.random.choice([4, 6, 6, 9, 9, 30, 70])
        if kind == INT and self.chance(0.7):
            stride = self.random.choice([1, 1, 3, 1000])
            constants = [str(n * stride) for n in range(count)]
        else:
            constants = [self.literal(self.random.choice([INT, STR, REAL]) if kind == ANY else kind)
                         for _ in range(min(count, 30))]
        arms = [Node(self.fill(arm, x=subject, constant=constant, place=place, n=str(n)).parts,
                     None, "") for n, constant in enumerate(constants)]
        return Node([self.fill(head, x=subject), *arms, self.fill(end, place=place)])

    def long_list(self) -> Node:
        """So many items, not all constant, that they are added one by one."""
        opener, closer = map(self.spell, self.random.choice(["[]", "{}"]))
        name = self.some_variable(lambda v: v.type == INT, INT).name
        items = ", ".join(name if n % 50 == 7 else str(n) for n in range(270))
        return self.form("show", x=opener + items + closer)

    def huge(self, name: str, bound: list[Variable], _: int) -> Node:
        """So many branches that the routine is split. Most can be seen never to run, which saves
        their machine code."""
        arms = []
        for count in range(150):
            self.statements_left = 3
            with self.within(*bound, depth=1, loops=(name,)):
                never = self.random.choice(["(1 > 2)", "(1 > 2) or (2 > 3)"])
                condition = self.expression(BOOL) if count % 25 == 0 else Node([never])
                arms.append(line(self.form("if", condition=condition, body=self.block(3))))
        return Node([*arms])

    def declare(self, prefix: str, types: list[Type]) -> list[Variable]:
        return [Variable(self.fresh(prefix), kind) for kind in types]

    def some_type(self) -> Type:
        return self.random.choice(self.palette if self.chance(0.6) else USUAL_TYPES)

    def starts(self, variables: list[Variable]) -> Node:
        """First values, some of which hide their type as input does."""
        def start(variable: Variable) -> Node:
            text = self.literal(variable.type)
            if variable.type in (INT, seq(INT), set_of(INT), seq(seq(INT))) and self.chance(0.25):
                text = str(self.form("hidden", x=text))
            value = Node([text], None, self.spell(kinds.simplest(variable.type)))
            return line(self.assign(variable.name, value))

        return Node([*map(start, variables)])

    def results(self, variables: list[Variable]) -> Node:
        """A variable that is not shown dies early, and so is moved rather than copied."""
        return Node([line(self.form("show", x=v.name)) for v in variables if self.chance(0.85)])

    def recursion(self, made: Procedure) -> Node:
        def call() -> Node:
            return self.invocation(made, str(self.form("count down")))

        if not made.result:
            body = [line(call(), ";") for _ in range(self.random.randint(1, 2))]
        elif self.chance(0.3):
            body = [line(self.form("return", x=call()))]
        else:
            found = self.declare("r", [made.result] * self.random.randint(1, 2))
            body = [line(self.assign(v.name, call())) for v in found]
            with self.within(*found):
                body += [*[self.block()] * self.chance(0.4), line(self.leave())]
        return line(self.form("if", condition=self.form("has fuel"), body=Node([*body])))

    def signature(self, result: Type | None) -> tuple[list[Variable], Procedure]:
        types = [self.target().type for _ in range(self.random.randint(0, 2))]
        parameters = self.declare("a", types + [result] * self.chance(0.6) if result else types)
        modes = ["rd", "rd", "rd", "rw", "rw", "wr"] if result is None else ["rd"] * 5 + ["rw"]
        return parameters, Procedure(
            self.fresh("p"), [(self.random.choice(modes), v.type) for v in parameters], result,
            recursive=self.chance(0.3))

    def new_procedure(self, result: Type | None) -> Procedure:
        parameters, made = self.signature(result)
        outer = self.context, self.steps
        self.context = Context(tuple(parameters), rounds=max(2, self.context.rounds), depth=2,
                               procedure=made)
        self.steps, self.statements_left = 0, self.statements_left + 2
        try:
            body = [self.block(3)] if not result or self.chance(0.8) else []
            body += [self.recursion(made)] if made.recursive else []
            if self.context.rounds < 50 and self.chance(0.5 if result else 1):
                body.append(self.results(self.context.locals))
            body.append(line(self.leave()))
            unset = [v for (mode, _), v in zip(made.parameters, parameters) if mode == "wr"]
            used = [v for v in self.context.locals if v.name in words_in(*body)]
            whole = Node([self.starts(used + unset), *body])
            self.definitions.append(Node(self.definition(made, parameters, whole).parts, None, ""))
            made.steps = self.steps * (8 if made.recursive else 1) // self.context.rounds // 2 + 1
        finally:
            self.context, self.steps = outer
        self.procedures.append(made)
        return made

    def definition(self, made: Procedure, parameters: list[Variable], body: Node) -> Node:
        header = [f"{mode} {v.name}" for (mode, _), v in zip(made.parameters, parameters)]
        return Node([f"\nproc {made.name}({', '.join(['fuel'] * made.recursive + header)});\n",
                     body, "end proc;\n"])

    def heading(self, shared: list[Variable], used: set[str]) -> list[str]:
        constants = [f"const {name} := {value};\n"
                     for name, value in self.grammar.CONSTANTS.items() if name in used]
        return [*constants, *(f"var {v.name};\n" for v in shared)]

    def program(self) -> Node:
        body = []
        while self.statements_left > 0:
            body.append(self.statement())
        if self.chance(1 / 200):
            body.append(line(self.counted_loop(self.huge)))
        if self.chance(1 / 200):
            body.append(line(self.long_list()))
        used = words_in(*body, *self.definitions)
        shared, own = ([v for v in variables if v.name in used]
                       for variables in (self.globals, self.context.locals))
        generic = [Node([text, "\n"], None, "")
                   for name, text in self.grammar.GENERIC_ROUTINES.items() if name in used]
        heading = [Node([text], None, "") for text in self.heading(shared, used)]
        # GNU SETL refuses a program of routines alone, to which shrinking would drift.
        return Node([*heading, "pass;\n" * self.portable, self.starts(shared + own), *body,
                     self.results(shared + own), *self.definitions, *generic])


def generate(seed: int, portable: bool = False) -> Program:
    """The program for a seed. A portable one avoids what GNU SETL does differently."""
    return Program(Programs(seed, portable).program())
