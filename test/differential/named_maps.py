"""Random programs on maps that have strings for keys: records, trees of records, and tallies whose
keys may outgrow a shape; and on small assignments. One in six is classic."""

from collections.abc import Callable

from dice import Dice
from syntax import STATEMENT, Node, Program

NAMES = ["x", "y", "kind", "size", "weight", "department", "occupation"]
STRANGERS = ["om", "7", "[1, 2]", "''", "0.5", "70 * 'long'"]
VALUES = ["i", "i", "i mod 3", "i / 2", "'v'", "'a long value ' + str i", "[i, 1]", "[i]", "{i}",
          "2 ** 70 + i", "q", "r.NAME", "q.NAME"]
KEYS = ["'NAME'", "names(1 + i mod #names)", "names(1 + i * i mod #names)", "str (i mod 12)",
        "str (i * 7 mod n)", "char (120 + i mod 3)", "'depart' + 'ment'(1..i mod 5)",
        "'a long key ' + str (i mod 4)"]
MAKINGS = ["{}", "{['NAME', VALUE], ['NAME', VALUE]}", "{['NAME', 1], ['NAME', 'two']}",
           "{['NAME', VALUE], ['NAME', VALUE], ['NAME', VALUE]}", "{[KEY, VALUE]}",
           "{[KEY, VALUE], [KEY, VALUE]}", "{[k, VALUE] : k in names}",
           "{[k, #k] : k in names | odd (#k + i)}", "{[str k, k] : k in [1..i mod 70]}",
           "{[k, v] in q | k /= KEY}", "q + {[KEY, VALUE]}", "q - r", "q * r", "unstr str q",
           "({} with ['NAME', i]) with ['NAME', 3]"]
UPDATES = ["r.NAME := VALUE;", "r.NAME := VALUE;", "r(KEY) := VALUE;", "r(KEY) := VALUE;",
           "r.NAME := om;", "r lessf:= KEY;", "r.count +:= i;", "r('n' + KEY) +:= 1;",
           "r.list := (r.list ? []) with i;", "r.list ?:= []; r.list with:= i;",
           "r.inner ?:= {}; r.inner.NAME := i;", "r with:= [KEY, VALUE];", "r less:= arb r;",
           "r{KEY} with:= i;", "r := MAKING;", "r := MAKING;", "q := r;", "q := MAKING;",
           "[r.NAME, r.NAME] := [r.NAME, i];", "bump(r, KEY);", "r := renamed(r, KEY, i);",
           "for [k, v] in q loop r(k) := v; end loop;", "for v = r(k) loop r(k) := [v]; end loop;",
           "for c in 'xyzx' loop r(c) := i; note(r(c)); end loop;", "seen with:= r;",
           "for v = r(k) loop note([k, v]); if k > KEY then note(r{k}); end if; end loop;"]
READS = ["r.NAME", "r.NAME", "r(KEY)", "q(KEY)", "r", "#r", "r = q", "KEY in domain r", "domain r",
         "#range r", "i in range r", "[KEY, i] in r", "arb r", "r{KEY}", "[k : v = r(k)]",
         "[[k : k in domain m] : m in [{[k + str j, j] : [k, v] in r, j in [1..20]}] * 4]",
         "[k : k in domain r]", "[p : p in r]", "{r, q}", "r in seen", "q subset r", "is_smap r",
         "exists [k, v] in r | v = i", "max/ domain r", "#domain r", "[r(k) : k in names]",
         "min/ range {[k, i mod 7 - #k] : k in names}", "max/ range {[KEY, -i], ['size', 4]}",
         "{['x', VALUE], ['NAME', VALUE]}('x')", "{['size', i], ['NAME', 2], [KEY, 3]}.size"]
LEAF_VALUES = ["d", "d", "d / 2", "'leaf'", "[d]", "2 ** 62 - 2 + d"]
CLASSIC_ACTIONS = ["r('NAME') = i;", "r('NAME') = <i, 2>;", "r(str. (i // 7)) = i;", "q = r;",
                   "r('NAME') = Ω;", "print r('NAME'), q(str. (i // 5));", "print r{'NAME'};",
                   "<'NAME', i> in r;", "<'NAME', 1, i> in r;", "print r eq. q, #r;", "r = nl.;",
                   "r = {<'NAME', i>, <'NAME', 2>};", "print r('NAME', 1);"]


def statement(text: str) -> Node:
    return Node([text, "\n"], STATEMENT, "")


class NamedMaps(Dice):
    def holes(self) -> dict[str, Callable[[], str]]:
        return {"MAKING": lambda: self.choose(MAKINGS), "KEY": self.key,
                "VALUE": lambda: f"({self.choose(VALUES)})", "NAME": lambda: self.choose(NAMES)}

    def key(self) -> str:
        key = self.choose(KEYS)
        if self.chance(4):
            return f"(if i = n - 2 then {self.choose(STRANGERS)} else {key} end)"
        return f"({key})"

    def action(self) -> Node:
        text = self.choose(UPDATES) if self.chance(60) else f"note({self.choose(READS)});"
        if self.chance(25):
            text = f"if i mod {self.random.randint(2, 9)} = 1 then {text} end if;"
        return statement(self.filled(text))

    def rounds(self) -> Node:
        actions = [self.action() for _ in range(self.random.randint(3, 8))]
        return Node(["r := q := seen := {};\nfor i in [1..n] loop\n",
                     "if i mod 8 = 0 or #str [r, q] > 400 then q := {}; r := q := ",
                     self.filled("MAKING"), "; end if;\n",
                     *actions, "end loop;\nnote([r, q, #seen]);\n"], STATEMENT, "")

    def assignments(self) -> Node:
        """A map that is passed on by value, and asked for its range between updates."""
        key = self.choose(["i mod 9", "char (97 + i mod 7)", "i * 7 mod 40"])
        value = self.choose(["i mod 11", "i * 7 mod 61", "i mod 5 - 1", "i * i mod 59"])
        steps = ["g := f with [K, V];", "f(K) := V;", "f lessf:= K;", "f := g;", "g(K) +:= 1;",
                 "note(V in range f);", "note(V in range g);", "note(range f);", "note(range g);",
                 "note([#{f, g}, f = g, f in seen]); seen with:= f;", "note(arb f);",
                 "if f(K) = om then g := f with [K, V]; note(range g); end if;"]
        body = [statement(self.choose(steps).replace("K", f"({key})").replace("V", f"({value})"))
                for _ in range(self.random.randint(4, 9))]
        return Node(["f := g := seen := {};\nfor i in [1..n] loop\n", *body, "end loop;\n"],
                    STATEMENT, "")

    def trie(self) -> str:
        letters = self.choose([3, 12, 40])
        end = self.choose(["pass;", "pass;", "t('end') := true;", "t('$') := {};"])
        step = self.choose(["t(w(1)) := added(t(w(1)) ? {}, w(2..));",
                            "t(w(1)) ?:= {}; t(w(1)) := added(t(w(1)), w(2..));"])
        return ("proc words_in_trie(n); t := {}; for i in [1..n] loop\n"
                f"t := added(t, '' +/ [char (65 + i * j * j mod {letters}) : j in [1..i mod 5]]);\n"
                "end loop; for c in 'ABCA' loop note(t(c)); end loop; return t; end proc;\n"
                f"proc added(t, w); if w = '' then {end} else {step} end if; return t; end proc;\n")

    def tree_routines(self) -> str:
        """Its nodes gain fields as they are measured, so their types are recursive."""
        leaf, other = self.choose(LEAF_VALUES), self.choose(["d", "d", *LEAF_VALUES])
        links = self.choose([
            ("['parts', [grown(d - 1) : j in [1..2]]]", "t.parts := [measured(p) : p in t.parts];",
             "t.parts"),
            ("['left', grown(d - 1)], ['right', grown(d div 2)]",
             "t.left := measured(t.left); t.right := measured(t.right);", "[t.left, t.right]"),
            ("['kids', {[str j, grown(d - j)] : j in [1..2]}]",
             "t.kids := {[k, measured(p)] : p = t.kids(k)};", "[p : [-, p] in t.kids]")])
        return (f"proc grown(d); if d < 1 then return {{['kind', 'leaf'], ['size', {leaf}]}}; "
                f"end if;\nreturn {{['kind', 'node'], {links[0]}}}; end proc;\n"
                f"proc measured(t); if t.kind = 'leaf' then t.weight := {other}; return t; "
                f"end if;\n{links[1]} t.weight := +/ [p.weight : p in {links[2]}];\n"
                f"{self.filled(self.choose(['', '', 't.NAME := #t;', 't.NAME := om;']))}"
                "return t; end proc;\n")

    def standard(self) -> Node:
        names = self.random.sample(NAMES, self.random.randint(2, len(NAMES)))
        trees = "for d in [0..4] loop t := grown(d); note(measured(t)); note(t.weight); end loop;"
        return Node([
            f"var text := '';\nconst names = {names};\n",
            f"n := {self.choose([9, 25, 50, 90])}{self.choose(['', ' + #command_line'])};\n",
            *(self.rounds() for _ in range(self.random.randint(1, 3))),
            *([self.assignments()] if self.chance(50) else []),
            statement(trees if self.chance(40) else ""),
            statement("note(words_in_trie(n));" if self.chance(30) else ""),
            "print(text);\nproc note(x); text +:= str x;\n",
            "if #text > 300 then print(text); text := ''; end if; end proc;\n",
            "proc bump(rw f, k); f(k) := if is_integer f(k) then f(k) + 1 else 0 end; end proc;\n",
            "proc renamed(f, k, v); f(k) := v; return f; end proc;\n", self.tree_routines(),
            self.trie()])

    def classic(self) -> Node:
        body = [statement(self.filled(self.choose(CLASSIC_ACTIONS)))
                for _ in range(self.random.randint(3, 8))]
        return Node(["/* dialect: classic */\nr = nl.; q = nl.;\n(1 ≤ ∀i ≤ 40)\n", *body,
                     "end ∀i;\nprint r, q;\n"])


def generate(seed: int) -> Program:
    maps = NamedMaps(seed)
    return Program(maps.classic(), "classic") if maps.chance(17) else Program(maps.standard())
