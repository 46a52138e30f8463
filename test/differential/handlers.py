"""Standard programs that also make closures and catch faults."""

from expressions import Unavailable, Variable
from kinds import INT
from programs import Maker, Programs, line, words_in
from syntax import Node, Program

# Each faults at a different point: at once, in a callee, or in the middle of updating {x}.
FAULTS = [
    "error {x};", "error {x};", "give_up({x});", "spoil({x});", "{x} := spoilt({x});",
    "{x} -:= newat();", "{x} := {x} + {x} - newat();", "{x}(1) -:= newat();", "{x}(1)(0) := 1;",
    "{x}(0) := 1;", "[{x}, {x}(0)] := [{x}, 1];", "{x}{{om}} with:= 1;", "print(1 div 0);",
    "loop {x} := {x}; print(1 div (#command_line)); end loop;",
]

# Ways to reach the closure {f} and call it with {a}.
CALLS = [
    "{f}({a})", "{f}({a})", "call({f}, {a})", "applied({f}, {a})", "optional({a}, {f})",
    "handed_down(2, {f}, {a})", "wrapped({f})({a})", "[{f}, 0](1)({a})", "(arb {{{f}}})({a})",
]

ROUTINES = {
    "give_up": "proc give_up(x); for i in [1..2] loop x := [x]; end loop; error x; end proc;",
    "spoil": "proc spoil(rw x); x +:= x; error 0; end proc;",
    "spoilt": "proc spoilt(x); x +:= x; return x - newat(); end proc;",
    "applied": "proc applied(f, x); return f(x); end proc;",
    "optional": "proc optional(x, fs(*)); return if fs(1) = om then x else fs(1)(x) end; end proc;",
    "handed_down": "proc handed_down(n, f, x);\n"
                   "return if n = 0 then f(x) else handed_down(n - 1, f, x) end; end proc;",
    "wrapped": "proc wrapped(f); return lambda(x) => f(x); end proc;",
}

# A limit is met sooner in one mode than in another, so it still ends the program.
HANDLER = ("catch problem =>\n"
           "if 'memory' in problem.message or 'stack' in problem.message then\n"
           "error problem; end if;\n")


class Handlers(Programs):
    def __init__(self, seed: int):
        super().__init__(seed)
        self.compounds = [*self.compounds[:4], *self.extensions()]
        self.statements_left += 4

    def extensions(self) -> list[Maker]:
        return self.random.choice([[self.attempt] * 3, [self.closure] * 2,
                                   [self.attempt, self.attempt, self.closure]])

    def fault(self) -> Node:
        text = line(self.random.choice(FAULTS).format(x=self.target().name))
        if self.chance(0.5):
            return text
        return line(self.form("if", condition=self.fill("<bool>"), body=text))

    def attempt(self) -> Node:
        watched = self.target()
        with self.within(focus=watched if self.chance(0.5) else None):
            body = [self.block(3)]
        with self.within(focus=watched):
            body += [self.fault()] * self.chance(0.8)
        body += [self.block()] if self.chance(0.3) else []
        handler = [self.block()] if self.chance(0.5) else []
        if self.context.rounds < 100:
            handler.append(line(f"print(problem.message, problem.line, {watched.name});"))
        return Node(["try\n", *body, HANDLER, *handler, "end try;"])

    def closure(self) -> Node:
        """Makes one, lets what it captured change, and calls it wherever a value is wanted."""
        if self.context.rounds > 100:
            raise Unavailable
        name, result = self.fresh("f"), self.some_type()
        parameter = Variable(self.fresh("a"), INT, False)
        with self.within(parameter, effects=False, loops=(), labels=(), procedure=None, times=8):
            made = Node([f"lambda({parameter.name}) => ", self.expression(result)])
        call = self.random.choice(CALLS).format(f=name, a=self.random.choice(["1", "2", "70"]))
        with self.within(Variable(call, result, False)):
            uses = self.block(3)
        return Node([self.assign(name, made), "\n", uses, self.form("show", x=call)])

    def program(self) -> Node:
        tree = super().program()
        used = words_in(tree)
        tree.parts += [Node([text, "\n"], None, "") for name, text in ROUTINES.items()
                       if name in used]
        return tree


def generate(seed: int) -> Program:
    return Program(Handlers(seed).program())
