"""Random statements, procedures and whole programs. Every loop and recursion counts down."""

from typing import Callable

import grammar
import kinds
from expressions import MOST_STEPS, USUAL_SIZE, Expressions, Line, Procedure, Unavailable, Variable
from kinds import ANY, BOOL, INT, REAL, STR, Type, maybe, seq, set_of
from syntax import STATEMENT, Node, Program

HOT_ROUNDS = 3000  # enough for the JIT to change tiers in mid-loop

# <n> is a counter that nothing else assigns, and <times> its limit. Each form has the tokens by
# which `quit` and `continue` can name it.
COUNTED_LOOPS = [
    ("for <n> in [1..<times>] loop\n<body>end loop;", "for <n>"),
    ("for <n> in [1..<times>] loop\n<body>end loop;", "for <n>"),
    ("for <n> in [<times>, <times> - 1..1] loop\n<body>end loop;", "for <n>"),
    ("(for <n> in {0..<times>} while <bool> or <n> < 2)\n<body>end;", "for <n>"),
    ("<n> := 0;\nwhile <n> < <times> loop\n<n> +:= 1;\n<body>end loop;", "while <n>"),
    ("<n> := <times>;\nuntil <n> <= 0 loop\n<n> -:= 1;\nif <n> < 0 then quit; end if;\n"
     "<body>end loop;", "until <n>"),
    ("loop init <n> := 0; doing <n> +:= 1; while <n> <= <times> step <!int> +:= 1;\n"
     "until <bool> term <!int> -:= <n>; do\n<body>end loop;", "loop init <n>"),
    ("<n> := 0;\nloop\nif (<n> +:= 1) > <times> then quit; end if;\n<body>end loop;", ""),
]
BRANCHES = """
    3 x if <bool> then<block>end if;
    2 x if <bool> then<block>else<block>end if;
    if <bool> then<block>elseif <bool> then<block>else<block>end if;
    case <int> mod 4 when 0 =><block>when 1, <int> =><block>otherwise =><block>end case;
    case (<any>) of (<some>):<block>(1, 'a', om):<block>end case;
    case when <bool> =><block>when <bool> =><block>end case;
    risky assert <bool>;
    risky if <any> then<block>end if;
"""


class Programs(Expressions):
    def hole(self, name: str, line: Line) -> Node | str:
        if name == "block":
            return Node(["\n", self.block()])
        return super().hole(name, line)

    def block(self, most: int = 3) -> Node:
        with self.within(nesting=self.context.nesting + 1):
            first, *rest = [self.statement() for _ in range(self.random.randint(1, most))]
        first.simplest = "pass;\n"
        return Node([first, *rest])

    def statement(self) -> Node:
        makers: list[Callable[[], Node]] = [self.assignment] * 9
        makers += [self.show, self.show, self.call_statement, self.call_statement, self.jump]
        if self.context.nesting < 4 and self.chance(0.8 ** self.context.nesting):
            makers += [self.branch, self.branch, self.counted_loop, self.counted_loop,
                       self.collection_loop, self.collection_loop, self.indexed_loop,
                       self.search, self.labelled, self.retyped, self.fetch_and_store, self.kernel,
                       self.unpacked, self.totals]
        while True:
            try:
                with self.within(depth=self.random.choice([1, 1, 2, 2, 3])):
                    return Node([self.random.choice(makers)(), "\n"], STATEMENT, "")
            except Unavailable:
                continue

    def assignment(self) -> Node:
        name, kind, _ = self.pick([v for v in self.context.variables if v.writable])
        return self.update(name, kind)

    def update(self, place: str, kind: Type) -> Node:
        """Changes the place, or something nested in it."""
        if kind.kind in ("record", "seq", "map") and self.chance(0.4):
            return self.nested_update(place, kind)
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

    def nested_update(self, place: str, kind: Type) -> Node:
        if kind.kind == "record":
            index = self.random.randrange(len(kind.of))
            return self.update(f"{place}({index + 1})", kind.of[index])
        key = self.fresh("k")
        if kind.kind == "map":
            choice = self.fill("(arb domain <place>) ? <key>", kind, place=place)
        else:
            choice = self.fill("<index>")
        inner = self.update(f"{place}({key})", kind.of[-1])
        return Node([f"{key} := ", choice, f";\nif {place}({key}) /= om then ", inner, " end if;"])

    def show(self) -> Node:
        if self.context.rounds > USUAL_SIZE ** 2:
            raise Unavailable
        shown = self.pick(list(self.context.variables))
        return self.fill(self.random.choice(["print(<self>);", "print(<@self>);"]), shown.type)

    def call_statement(self) -> Node:
        return Node([self.call(self.procedures), ";"])

    def jump(self) -> Node:
        context = self.context
        jumps = [f"goto {label};" for label in context.labels]
        jumps += [f"{word} {loop};" for word in ("quit", "continue") for loop in context.loops]
        if context.procedure:
            jumps.append("return <self>;")
        result = context.procedure.result if context.procedure else INT
        return self.fill(f"if <bool> then {self.pick(jumps)} end if;", result)

    def branch(self) -> Node:
        return self.choose(BRANCHES, INT)

    def body(self, name: str, bound: list[Variable], times: int) -> Node:
        if self.context.rounds * times > MOST_STEPS // 4:
            raise Unavailable
        with self.within(*bound, times=times, loops=(*self.context.loops, name)):
            return self.block(4)

    def counted_loop(self) -> Node:
        form, name = self.random.choice(COUNTED_LOOPS)
        hot = self.context.rounds == 1 and self.chance(0.2)
        counter, times = self.fresh("i"), HOT_ROUNDS if hot else self.random.randint(2, 9)
        body = self.body(name.replace("<n>", counter), [Variable(counter, INT, False)], times)
        with self.within(times=times):
            return self.fill(form, n=counter, times=str(times), body=body)

    def collection_loop(self) -> Node:
        iterator, bound = self.iterator()
        loop = Node(["for ", iterator, " loop\n", self.body("", bound, USUAL_SIZE), "end loop;"])
        if self.context.rounds == 1 and self.chance(0.3):
            loop.parts.append(f"\nprint({bound[0].name});")
        return loop

    def indexed_loop(self) -> Node:
        """Updates every element with no guard, as numeric code does."""
        held = [v for v in self.context.variables if v.writable and v.type.kind == "seq"]
        name, kind, _ = self.pick([v for v in held if not v.type.item.may_be_om])
        if self.context.rounds > USUAL_SIZE:
            raise Unavailable
        index, first = self.fresh("i"), self.random.randint(1, 2)
        neighbour = Variable(f"{name}({index} - {first - 1})", kind.item, False)
        with self.within(Variable(index, INT, False), neighbour, times=USUAL_SIZE):
            body = self.update(f"{name}({index})", kind.item)
        return Node([f"for {index} in [{first}..#{name} min 40] loop\n", body, "\nend loop;"])

    def kernel(self) -> Node:
        """A loop of nothing but updates, which the optimiser may version."""
        index = self.fresh("i")
        times = self.random.choice([5, 70, HOT_ROUNDS if self.context.rounds == 1 else 9])
        if self.context.rounds * times > MOST_STEPS // 4:
            raise Unavailable
        with self.within(Variable(index, INT, False), times=times):
            body = [Node([self.assignment(), "\n"], STATEMENT, "")
                    for _ in range(self.random.randint(1, 4))]
        return Node([f"for {index} in [1..{times}] loop\n", *body, "end loop;"])

    def totals(self) -> Node:
        """Simple updates for each member of a large set, whose order may or may not matter."""
        if self.context.rounds > 1:
            raise Unavailable
        item = self.random.choice([INT, INT, STR, kinds.PAIR])
        target, bound = self.pattern(item)
        members = kinds.large_collection(self.random, set_of(item))
        with self.within(*bound, times=70, depth=1):
            body = [Node([self.choose(grammar.TOTALS, INT, x=bound[0].name), "\n"], STATEMENT, "")
                    for _ in range(self.random.randint(1, 3))]
        start = "[sum, best, seen, tally, list, text] := [0, 0, {}, {}, [], 'abc'];\n"
        return Node([f"{start}for {target} in {members} loop\n", *body,
                     "end loop;\nprint(sum, best, seen, tally, list, text);"])

    def fetch_and_store(self) -> Node:
        """Names an element, does anything at all, and stores the element back."""
        held = [v for v in self.context.variables if v.writable and v.type.kind in ("map", "seq")]
        name, kind, _ = self.pick(held)
        key, element = self.fresh("k"), Variable(self.fresh("e"), kind.of[-1])
        choice = "(arb domain <place>) ? <key>" if kind.kind == "map" else "1"
        start = self.fill(f"{key} := {choice};\n", kind, place=name)
        with self.within(element):
            change, block = self.update(element.name, element.type), self.block(2)
        fetch = f"{element.name} := {name}({key}) ? {self.literal(element.type)};\n"
        return Node([start, fetch, change, "\n", block, f"{name}({key}) := {element.name};"])

    def unpacked(self) -> Node:
        """Takes apart a tuple that a call or a conditional has only just made."""
        known = [p.result for p in self.procedures] + self.palette + [kinds.PAIR]
        kind = self.pick([kind for kind in known if kind.kind == "record"])
        form = self.random.choice(["<call>", "if <bool> then <fields> else <self> end", "<self>"])
        value, fields = self.fill(form, kind), self.declare("u", list(kind.of))
        with self.within(*fields):
            return Node([f"[{', '.join(v.name for v in fields)}] := ", value, ";\n", self.block()])

    def search(self) -> Node:
        iterator, bound = self.iterator(filtered=True)
        with self.within(*bound):
            found = self.block()
        head = self.random.choice(["if exists ", "if not forall "])
        return Node([head, iterator, " then\n", found, "end if;"])

    def labelled(self) -> Node:
        """Statements that may jump to their end, and that a jump back repeats."""
        # GNU SETL refuses many labels that stand inside another construct.
        if self.context.rounds > USUAL_SIZE ** 2 or (self.portable and self.context.nesting):
            raise Unavailable
        again, done, count = self.fresh("again"), self.fresh("done"), self.fresh("i")
        with self.within(times=3, labels=(*self.context.labels, done)):
            body = self.block(4)
        return Node([f"{count} := 0;\n{again}: {count} +:= 1;\n", body,
                     f"if {count} < 3 then goto {again}; end if;\n{done}: pass;"])

    def retyped(self) -> Node:
        """Gives a variable a new type at each use."""
        name = self.random.choice(["scratch", "spare"])
        if any(v.name == name for v in self.context.variables):
            raise Unavailable
        kind = self.random.choice([INT, REAL, STR, *self.palette])
        start = self.expression(kind)
        with self.within(Variable(name, kind)):
            return Node([f"{name} := ", start, ";\n", self.block()])

    def declare(self, prefix: str, types: list[Type]) -> list[Variable]:
        return [Variable(self.fresh(prefix), kind) for kind in types]

    def some_types(self, count: int) -> list[Type]:
        usual = [INT, INT, REAL, STR, BOOL, ANY, set_of(INT), seq(INT), seq(ANY), maybe(INT)]
        return [self.random.choice(self.palette if self.chance(0.6) else usual)
                for _ in range(count)]

    def starts(self, variables: list[Variable]) -> Node:
        """First values, some of which hide their type as input does."""
        def start(variable: Variable) -> Node:
            text = self.literal(variable.type)
            if variable.type in (INT, seq(INT), set_of(INT)) and self.chance(0.25):
                text = f"unstr str {text}"
            value = Node([text], None, kinds.simplest(variable.type))
            return Node([f"{variable.name} := ", value, ";\n"], None, "")

        return Node([*map(start, variables)])

    def recursion(self, made: Procedure) -> Node:
        call = self.invocation(made, "fuel - 1")
        with self.within(Variable("r", made.result)):
            after = self.block(2)
        parts: list[Node | str] = ["if fuel > 0 then\nr := ", call, ";\n", after]
        return Node([*parts, "return r;\nend if;\n"], None, "")

    def procedure(self) -> Node:
        modes = ["rd", "rd", "rd", "rd", "rw", "rw", "wr"]
        parameters = self.declare("a", self.some_types(self.random.randint(0, 3)))
        signature = [(self.random.choice(modes), v.type) for v in parameters]
        results = self.some_types(2)
        several = self.chance(0.3) and not any(kind.may_be_om for kind in results)
        result = kinds.record(*results) if several else results[0]
        made = Procedure(self.fresh("p"), signature, result, self.chance(0.3))
        header = [f"{mode} {v.name}" for (mode, _), v in zip(signature, parameters)]
        own = self.declare("v", [INT, *self.some_types(self.random.randint(0, 2))])
        unset = [v for (mode, _), v in zip(signature, parameters) if mode == "wr"]
        self.steps = 0
        with self.within(*parameters, *own, times=2, procedure=made):
            body = [self.starts(own + unset), self.block(self.random.choice([1, 2, 5]))]
            if made.recursive:
                header.insert(0, "fuel")
                body.append(self.recursion(made))
            body.append(self.fill("return <fields>;\n" if several else "return <self>;\n", result))
        made.steps = self.steps * (4 if made.recursive else 1) // 4 + 1
        self.procedures.append(made)
        return Node([f"\nproc {made.name}({', '.join(header)});\n", *body, "end proc;\n"], None, "")

    def program(self) -> Node:
        shared = self.declare("g", self.some_types(self.random.randint(1, 4)))
        own = self.declare("v", [INT, INT, ANY, *self.palette, *self.some_types(4)])
        with self.within(*shared):
            procedures = [self.procedure() for _ in range(self.random.randint(0, 4))]
            with self.within(*own):
                body = [self.statement() for _ in range(self.random.randint(2, 8))]
        # A variable that is not printed dies early, and so is moved rather than copied.
        shown = self.random.choice([0.5, 1])
        results = [Node([f"print({v.name});\n"], STATEMENT, "")
                   for v in shared + own if self.chance(shown)]
        generic = [Node([text, "\n"], None, "") for text in grammar.GENERIC_ROUTINES]
        head = f"var {', '.join(v.name for v in shared)};\npass;\n"
        return Node([head, self.starts(shared + own), *body, *results, *procedures, *generic])


def generate(seed: int, portable: bool = False) -> Program:
    """The program for a seed. A portable one avoids what GNU SETL does differently."""
    return Program(Programs(seed, portable).program())
