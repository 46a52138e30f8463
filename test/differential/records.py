"""Programs about records and tagged trees: built, passed, compared, walked, rebuilt and shared."""

import random
from typing import Callable

from syntax import STATEMENT, Node, Program

Kind = str | tuple["Kind", ...]

ATOMS = {
    "small": ["0", "1", "2", "n", "(i mod 3)", "(n - i)"],
    "integer": ["1", "i", "(n * 300000000)", "(2 ** (58 + i))"],
    "real": ["0.5", "(i / 2)", "1e-50", "-0.0", "(n * 1.0)"],
    "number": ["1", "1.0", "(val str i)", "(i / 2)"],
    "text": ["'a'", "'b'", "'subtract'", "'subtracts'", "(i * 'ab')", "('sub' + 'tract')",
             "(reverse 'ba')"],
    "truth": ["true", "(i > 1)"],
    "optional": ["om", "i", "(if odd i then om else 2 end)"],
    "list": ["[]", "[1..i]", "[n]"],
    "set": ["{}", "{i, 100}"],
}
ORDERED = ["small", "integer", "real", "number", "text"]
TAGS = [["'leaf'", "'add'", "'subtract'", "'multiply'", "'x'", f"'{'very long ' * 4}'"],
        ["0", "1", "2", "3", "4", "70"]]


def statement(text: str) -> Node:
    return Node([text + "\n"], STATEMENT, "")


def is_ordered(kind: Kind) -> bool:
    return kind in ORDERED if isinstance(kind, str) else all(map(is_ordered, kind))


class Records:
    """Three variables of one kind of record, and routines on it that are too large to inline."""

    def __init__(self, rng: random.Random):
        self.rng = rng
        self.kind = self.record_kind(2, rng.choice([list(ATOMS), ORDERED, ["small"], ["real"]]))
        self.has_routines = False

    def record_kind(self, depth: int, atoms: list[str]) -> tuple[Kind, ...]:
        kinds: list[Kind] = []
        for _ in range(self.rng.choice([1, 2, 2, 2, 3, 3, 4, 9][:6 + depth])):
            if depth and self.rng.random() < 0.25:
                kinds.append(self.record_kind(depth - 1, atoms))
            else:
                kinds.append(self.rng.choice(atoms))
        return tuple(kinds)

    def variable(self) -> str:
        return self.rng.choice("pqr")

    def condition(self) -> str:
        return self.rng.choice(["odd i", "i > 1", "n > i", "i = 2", "p = q"])

    def literal(self, kind: Kind, path: str = "") -> str:
        if path and self.rng.random() < 0.3 and not path.startswith("-"):
            return self.variable() + path
        if isinstance(kind, str):
            return self.rng.choice(ATOMS[kind])
        return "[" + ", ".join(self.literal(part, f"{path}({at + 1})")
                               for at, part in enumerate(kind)) + "]"

    def record(self, depth: int = 2) -> str:
        choice = self.rng.random() if depth else self.rng.random() / 2
        if choice < 0.35:
            return self.literal(self.kind)
        if choice < 0.5:
            return self.variable()
        if choice < 0.7 or not self.has_routines:
            return (f"(if {self.condition()} then {self.record(depth - 1)} "
                    f"else {self.record(depth - 1)} end)")
        return f"step{self.rng.randint(1, 2)}({self.record(depth - 1)}, i mod 3, n)"

    def pattern(self, kind: Kind, names: list[str]) -> str:
        if isinstance(kind, str) or (names and self.rng.random() < 0.3):
            names.append(f"v{len(names)}")
            return names[-1]
        return "[" + ", ".join(self.pattern(part, names) for part in kind) + "]"

    def take_apart(self) -> str:
        names: list[str] = []
        return f"{self.pattern(self.kind, names)} := {self.record()}; print({', '.join(names)});"

    def store(self) -> str:
        at = self.rng.randrange(len(self.kind))
        place, kind = f"{self.variable()}({at + 1})", self.kind[at]
        if kind in ("list", "set"):
            return f"{place} with:= i;"
        grows = kind in ORDERED and self.rng.random() < 0.5
        return f"{place} {'+' * grows}:= {self.literal(kind, '-')};"

    def compare(self) -> str:
        orders = is_ordered(self.kind) or self.rng.random() < 0.05
        operator = self.rng.choice(["=", "/="] + ["<", "<=", ">", ">=", "max", "min"] * orders)
        others = [self.record(1)] * 4 + ["[p, q](i)"] * (operator in ("=", "/="))
        other = self.rng.choice([*others, "[p, q](1 + i mod 2)"])
        return f"print({self.record(1)} {operator} {other});"

    def walk(self) -> str:
        text = f"few := [{', '.join(self.record(1) for _ in range(self.rng.randint(0, 3)))}];"
        for _ in range(self.rng.randint(0, 3)):
            text += f" if {self.condition()} then few with:= {self.record(1)}; end if;"
        body = self.rng.choice(["print(x(1));", "print(x);", "q := x;",
                                "r := x; if odd i then quit; end if;"])
        after = self.rng.choice(["", "", "print(#few);"])
        return f"{text} for x in few loop {body} end loop; {after}"

    def simple_statement(self) -> Node:
        makers: list[Callable[[], str]] = [
            self.take_apart, self.store, self.store, self.compare, self.compare, self.walk,
            lambda: f"{self.variable()} := {self.record()};",
            lambda: f"if {self.condition()} then {self.variable()} := {self.record()}; end if;",
            lambda: f"kept with:= {self.record(1)};"]
        return statement(self.rng.choice(makers)())

    def routine(self, name: str) -> str:
        uses = self.rng.choice(["", "", "print(p);", "p(1) := p(1);"])
        items = ", ".join(f"p({at + 1})" for at in range(len(self.kind)))
        last = self.rng.choice([f"[{items}]", self.literal(self.kind, "-"), "p"])
        again = self.rng.choice([f"[{items}]", self.literal(self.kind, "-"), "p"])
        return (f"proc {name}(p, i, n); {uses} if i = 0 then return {last}; end if;\n"
                f"  return {name}({again}, i - 1, n); end proc;\n")

    def parts(self) -> tuple[list[Node | str], str]:
        start = "".join(f"{name} := {self.literal(self.kind, '-')};\n" for name in "pqr")
        self.has_routines = self.rng.random() < 0.7
        body = [self.simple_statement() for _ in range(self.rng.randint(2, 7))]
        ends = [statement(f"print({name});") for name in self.rng.sample("pqr", 2)]
        return ([f"kept := []; i := 1;\n{start}for i in [1..n] loop\n", *body, "end loop;\n", *ends,
                 "print(kept);\n"], self.routine("step1") + self.routine("step2"))


class Trees:
    """Each variant has a tag and some fields: a subtree, a list of them, or an atom."""

    def __init__(self, rng: random.Random):
        self.rng = rng
        tags = rng.sample(rng.choice(TAGS), rng.randint(2, 5))
        fields = ["tree"] * 5 + ["trees"] * rng.randint(0, 1) + rng.sample(list(ATOMS), 3)
        self.variants = {tag: [rng.choice(fields if at else list(ATOMS))
                               for _ in range(rng.randint(at > 0, 3))]
                         for at, tag in enumerate(tags)}

    def builder(self) -> str:
        made = {"tree": ["grow(i - 1, n + 1)", "grow(i - 1, n * 2)"],
                "trees": ["[grow(i - 1, n + k) : k in [1..n mod 3]]"], **ATOMS}
        arms = ""
        for at, (tag, fields) in enumerate(self.variants.items()):
            items = [tag, *(self.rng.choice(made[field]) for field in fields)]
            arms += f"  when {at} => return [{', '.join(items)}];\n"
        return (f"proc grow(i, n);\n  case if i = 0 then 0 else n mod {len(self.variants)} end\n"
                f"{arms}  end case;\nend proc;\n")

    def by_variant(self, name: str, arm: Callable[[str, list[str], list[str]], str]) -> str:
        """A routine with an arm for each variant, told apart in one of the usual ways."""
        is_destructured = self.rng.random() < 0.4
        subject = "tag" if is_destructured else "e(1)"
        text = f"proc {name}(e, i, n);\n" + "  [tag, f2, f3, f4] := e;\n" * is_destructured
        for at, (tag, fields) in enumerate(self.variants.items()):
            places = [f"f{k + 2}" if is_destructured else f"e({k + 2})" for k in range(len(fields))]
            likes = [other for other, its in self.variants.items() if its == fields]
            test = self.rng.choice([f"{subject} = {tag}", f"{subject} in {{{', '.join(likes)}}}",
                                    " or ".join(f"{subject} = {like}" for like in likes),
                                    f"#e <= {len(fields) + 1} and not ({subject} /= {tag})"])
            is_rest = at == len(self.variants) - 1 and self.rng.random() < 0.5
            body = arm(subject, fields, places)
            text += f"  {body}\n" if is_rest else f"  if {test} then {body} end if;\n"
        return text + "end proc;\n"

    def measure(self, _tag: str, fields: list[str], places: list[str]) -> str:
        terms = {"tree": "weigh({}, i, n)", "trees": "(0 +/ [weigh(k, i, n) : k in {}])",
                 "text": "#{}", "list": "#{}", "set": "#{}", "optional": "({} ? 5)",
                 "truth": "#str {}"}
        return "return " + " + ".join(["1", *(terms.get(f, "{}").format(place)
                                              for f, place in zip(fields, places))]) + ";"

    def rebuild(self, tag: str, fields: list[str], places: list[str]) -> str:
        def item(field: str, place: str) -> str:
            if field == "trees":
                return f"[change(k, i, n) : k in {place}]"
            changes = [f"change({place}, i + 1, n)"] if field == "tree" else [
                f"{place} with i"] if field in ("list", "set") else ATOMS[field]
            return self.rng.choice([place, self.rng.choice(changes)])
        items = [item(field, place) for field, place in zip(fields, places)]
        early = self.rng.choice(["", "if i = n then return e; end if; ",
                                 "if odd i then held := e; end if; "])
        if items and self.rng.random() < 0.2:
            return f"{early}e(2) := {items[0]}; return e;"
        return f"{early}return [{', '.join([tag, *items])}];"

    def descent(self) -> str:
        steps = "".join(f" elseif at(1) = {tag} then at := at({fields.index('tree') + 2});"
                        for tag, fields in self.variants.items() if "tree" in fields)
        inside = self.rng.choice(["", "", "t := change(t, 1, n);", "u := at;", "at(1) := at(1);"])
        return (f"at := t; loop {inside} if false then pass;{steps} else quit; end if; end loop;"
                " print(at);")

    def parts(self) -> tuple[list[Node | str], str]:
        choices = ["t := change(t, i, n);"] * 3 + [
            "u := t;", "u := change(u, 0, i);", "print(weigh(t, i, n));", "print(t = u);",
            "t := grow(3, n + i);", self.descent(), self.descent()]
        body = [statement(self.rng.choice(choices)) for _ in range(self.rng.randint(2, 6))]
        return (["t := grow(3, n); u := grow(2, n + 1);\nfor i in [1..n] loop\n", *body,
                 "end loop;\nprint(t, u, held, weigh(t, 1, n));\n"],
                self.builder() + self.by_variant("weigh", self.measure)
                + self.by_variant("change", self.rebuild))


class SearchTrees:
    """Nodes [key, left, right] with no tag, whose empty tree is [] or om."""

    def __init__(self, rng: random.Random):
        self.rng = rng
        self.nil = rng.choice(["[]", "om"])
        self.key = rng.choice(["{}", "{}", "2 ** 61 + {}", "[{}]", "'number ' + str {}"])

    def insert(self) -> str:
        leaf = "[x]" if self.nil == "om" and self.rng.random() < 0.7 else \
            f"[x, {self.nil}, {self.nil}]"
        descent = self.rng.choice([
            "if x < t(1) then return [t(1), insert(t(2), x), t(3)]; end if;"
            " return [t(1), t(2), insert(t(3), x)];",
            "[k, l, r] := t; if x < k then l := insert(l, x); else r := insert(r, x); end if;"
            " return [k, l, r];",
            "if x < t(1) then t(2) := insert(t(2), x); else t(3) := insert(t(3), x); end if;"
            " return t;",
            "l := insert(t(2), x); if x > t(1) then held := t; end if; return [t(1), t(3), l];"])
        found = self.rng.choice(["", "if x = t(1) then return t; end if;"])
        return (f"proc insert(t, x); if t = {self.nil} then return {leaf}; end if; {found}\n"
                f"  {descent}\nend proc;\n")

    def merge(self) -> str:
        rest = self.rng.choice(["merge(a(3), b), a(2)", "a(3), merge(b, a(2))",
                                "merge(a(2), b), a(2)"])
        return (f"proc merge(a, b); if a = {self.nil} then return b;"
                f" elseif b = {self.nil} then return a; end if;\n"
                f"  if a(1) > b(1) then return merge(b, a); end if; return [a(1), {rest}];\n"
                "end proc;\n")

    def simple_statement(self) -> Node:
        key = self.key.format(self.rng.choice(["i", "(i * 5 mod 7)", "(n - i)"]))
        guard = self.rng.choice([f"t /= {self.nil}"] * 5 + ["true"])
        return statement(self.rng.choice([
            f"t := insert(t, {key});", f"t := insert(t, {key});", f"u := insert(t, {key});",
            "u := t;", "print(t = u);", f"t := merge(t, insert({self.nil}, {key}));",
            f"if {guard} and odd i then print(t(1)); t := merge(t(2), t(3)); end if;",
            f"if {guard} then held := t(2); end if;"]))

    def parts(self) -> tuple[list[Node | str], str]:
        body = [self.simple_statement() for _ in range(self.rng.randint(2, 6))]
        return ([f"t := u := {self.nil};\nfor i in [1..n] loop\n", *body,
                 "end loop;\nprint(t, u, held);\n"], self.insert() + self.merge())


def generate(seed: int) -> Program:
    rng = random.Random(seed)
    choice = rng.random()
    main, routines = (Records(rng).parts() if choice < 0.45 else
                      Trees(rng).parts() if choice < 0.8 else SearchTrees(rng).parts())
    size = rng.choice(["4", "#command_line + 3", "val '5'"])
    return Program(Node([f"var held;\nn := {size};\n", *main, routines]))
