"""Random programs that build sets and relations afresh in each round, and then read them. One in
three is classic, with relations that are used by paths."""

from dice import Dice
from syntax import STATEMENT, Node, Program

# In terms of an integer `@` that is not negative. `turn` moves some from round to round.
PARTS = ["@ mod 7", "@ * 7 mod n", "@ * 37 mod 61", "@ * 37 mod 530", "@ mod 23 - 30",
         "@ * 7919 mod (n * 40)", "@ mod 9 + turn * 3000", "@ * n * 10 ** 7", "@ div 3",
         "char (97 + @ mod 9)", "str (@ * 7 mod n)", "'a long name ' + str (@ mod 19)",
         "[@ mod 5, @ * 7 mod n]", "[@ mod 30, @ * 11 mod 41 + turn]", "odd @",
         "[@ mod 4, @ mod 5, @ mod n]", "[str (@ mod 3), @ mod 11]", "@ mod 6 / 2",
         "{@ mod 5, @ * 37 mod (n * 9)}"]
STRANGERS = ["om", "om", "0.5", "2 ** 70", "[1, 2]", "[1]", "{}", "'a'", "2 ** 40"]
STEPS = ["i", "i", "i * i", "i * 5 + turn", "i div 2", "n * 9 - i"]
READS = ["print(#@);", "print(@);", "note(@ = old);", "note(#(@ * old)); note(#(@ + old));",
         "for x in @ loop note(x); end loop;", "note(arb @);", "note({@} = {@ + {}});",
         "t := {[k, {}] : k in [0..4]}; u := [{}, {-1}, {3}]; for x = [x : x in @](i) loop "
         "t(i mod 5) with:= x; u(1 + i mod 3) with:= i * 37 mod (n * 9); "
         "if i = turn then w := t; end if; end loop; note([t, u, w]);",
         "t := {[p(1), p(2)] : p in @ | is_tuple p}; note([[y, x] : [x, y] in t]); "
         "if is_map t then note(domain t); end if;",
         "note({x in @ | x notin old}); note([x in @ | x in old]);",
         "t := {i * i mod (turn * n) - turn * 9 : i in [1..#@]}; "
         "for d in [turn, -n, n ** 10] loop note({x + d : x in t}); "
         "note({x - d : x in t | x > turn}); note({d + x : x in t | n >= d + x}); end loop;"]
MAP_READS = ["note(domain @); note(range @);", "for y = @{x} loop note([x, y]); end loop;",
             "note([@(x) : x in domain old]);", "note([@{x} : x in domain @]);",
             "note(#{[y, x] : [x, y] in @});", "note(#{[x, y] in @ | x /= y});",
             "note({y : x in domain old, y in @{x}});", "note(+/ [@{x} : x in domain @]);",
             "t := range old; note({y : x in domain @, y in @{x} | y notin t});",
             "t := domain @; u := {y : x in t, y in old{x} | y in t}; "
             "note({y : x in t, z in u, y in @{x} | y notin u});",
             "u := {}; for x in domain old loop u +:= @{x}; end loop; note(u);",
             "note(#{[x, z] : [x, y] in @, z in old{y}});",
             "t := {[x mod 9, x * 7 mod n] : x in [1..n * 4]}; u := old + {[1, 1]}; "
             "note({[x, z] : [x, y] in @, z in t{y}} - u); "
             "for [x, y] in t, z in t{y} loop u with:= [x, z]; end loop; note(u);",
             "note([x : [x, y] in old | y in @{x}]);",
             "t := {[y, x] : [x, y] in old}; note({[x, z] : [x, y] in @, z in t{y}});",
             "t := {[x, y] : [x, y] in @ | x /= y}; note(t{arb domain t ? 1}); "
             "note(t - old); note(old * t); note(t mod old); note(#(old - t));",
             "t := @; for x in domain old loop t{x} -:= old{x}; y from t{x}; note(y); end loop; "
             "note([t, t subset @, old subset t, t + old = @ + old]);",
             "t := @; for [x, y] in old loop t less:= [x, y]; t{y} less:= x; end loop; note(t);",
             "for x in domain @ loop note(@{x} - old{x}); note(@{x} with 700); end loop;"]

CLASSIC_KEYS = ["(@ // 5)", "((@ * 7) // n)", "(@ * 1000)", "(str. (@ // 3))", "<@ // 2, 1>",
                "t(1 + (@ // 3))"]
CLASSIC_VALUES = ["i", "(i // 3)", "<i, 2>", "'v'", "{i}", "t(1 + (i // 4))"]


class Relations(Dice):
    def part(self, pattern: str) -> str:
        part = f"({pattern.replace('@', f'({self.choose(STEPS)})')})"
        if self.chance(8):
            return f"(if i = n - turn then {self.choose(STRANGERS)} else {part} end)"
        return part

    def filling(self, key: str, value: str, is_map: bool) -> str:
        k, v = self.part(key), self.part(value)
        member = f"[{k}, {v}]" if is_map else k
        other = f"[{self.part(key)}, {self.part(value)}]" if is_map else self.part(key)
        walk = f"i in [1..{self.choose(['3', '9', 'n', 'n', 'n * 4', 'n div turn'])}]"
        updates = [f"s with:= {member};", f"s +:= {{{member}, {other}}};",
                   f"if odd i then s with:= {member}; else s with:= {other}; end if;",
                   f"s with:= {member}; s -:= {{{other}}};",
                   f"before := s; s with:= {member}; if i mod 5 = 0 then s := before; end if;"]
        if is_map:
            updates += [f"s{{{k}}} with:= {v};", f"s{{{k}}} +:= {{{v}}};", f"s({k}) := {v};",
                        f"s{{{k}}} +:= s{{{self.part(key)}}} with {v};"] * 2
        former = f"{{{member} : {walk}{self.choose(['', ', j in [1..2]', ' | odd i'])}}}"
        if self.chance(55):
            return self.choose([
                f"s := {former};", f"s := {former};", f"s := {former} + {{{other} : {walk}}};",
                f"s := {former} - old;", f"s := old * {former};", f"s := old + {former};",
                f"s := {{{other} : i in [1..5]}}; s := {former} - old - s + s;",
                f"s := {{}}; for k in [1..3] loop s +:= {former}; end loop;",
                f"s := old; for k in [1..3] loop w from s; s +:= {former}; note(w); end loop;"])
        return f"s := {{}}; for {walk} loop {self.choose(updates)} end loop;"

    def rounds(self) -> Node:
        is_map = self.chance(65)
        filling = self.filling(self.choose(PARTS), self.choose(PARTS), is_map)
        reads = [self.choose(READS) for _ in range(self.random.randint(1, 2))]
        if is_map:
            reads += [f"if is_map @ and is_map old then {self.choose(MAP_READS)} end if;"
                      for _ in range(self.random.randint(1, 2))]
        body = [Node([read.replace("@", "s"), "\n"], STATEMENT, "") for read in reads]
        return Node(["old := {};\nfor turn in [1..4] loop\n", filling, "\n", *body,
                     self.choose(["old := s;", "old := old + s;", ""]), " s := {};\nend loop;\n"],
                    STATEMENT, "")

    def neighbours(self) -> Node:
        """A few members at constant distances, which are walked or counted."""
        shape = self.choose(["[x + A, y + B]", "[x + A, y + B]", "[x - A, 1, B + y]", "x + A * 3"])
        steps = [(self.random.randint(-2, 2), self.random.randint(-1, 1))
                 for _ in range(self.random.randint(2, 5))]
        members = [shape.replace("A", f"({a})").replace("B", f"({b})") for a, b in steps]
        listed = ", ".join(f"[{a}, {b}]" for a, b in steps)
        near = self.choose([
            f"{{{', '.join(members)}}}",
            f"{{{shape} : [A, B] in [{listed}]{self.choose(['', ' | odd (i + A)'])}}}",
            f"(if odd i then {{{members[0]}}} else {{}} end with {members[1]})"])
        near = self.choose(["@", "@ - land", "@ * land", "land * @", "@ * land - old",
                            "land - @"]).replace("@", near)
        use = self.choose(["for p in @ loop note(p); land less:= p; end loop;", "note(#(@));",
                           "s := @; if s /= {} then note([#s] + [p : p in s]); end if;",
                           "note(exists p in @ | p in old); note(p);"])
        origin = self.choose(["i * 7 mod 31", "i * 7 mod 31", "i + 2 ** 62 - 9", "i * 100"])
        return Node([
            f"old := {{}}; land := {{{shape} : x in [1..30], y in [1..4], [A, B] in [[0, 0]]}};\n",
            f"for i in [1..n], y in [1..3] loop x := {origin};\n", use.replace("@", near),
            f"\nold with:= {members[0]}; end loop;\n"], STATEMENT, "")

    def standard(self) -> Node:
        return Node([
            "var text := '';\n",
            f"n := {self.choose([9, 25, 50, 90])}{self.choose(['', ' + #command_line'])};\n",
            *(self.rounds() for _ in range(self.random.randint(2, 4))),
            *(self.neighbours() for _ in range(self.random.randint(0, 2))),
            "print(text);\nproc note(x); text +:= str x;\n",
            "if #text > 300 then print(text); text := ''; end if; end proc;\n"])

    def path(self, keys: list[str]) -> str:
        return ", ".join(key.replace("@", self.choose(["i", "(i + 1)", "(i * i)"])) for key in keys)

    def classic_action(self, keys: list[str]) -> str:
        r, path, value = self.choose("rrq"), self.path(keys), self.choose(CLASSIC_VALUES)
        if self.chance(6):
            return self.choose([f"print {r}{{1}};", f"print {r}({self.path(keys[:2])});",
                                f"if i eq. n then print {r}; end if;", f"<1, 2> in {r};"])
        return self.choose([
            f"{r}({path}) = {value};", f"{r}({path}) = {value};", f"print {r}({path});",
            f"print {r}{{{path}}};", f"{r}{{{path}}} = {{i, 7}};", f"<{path}, i> in {r};",
            f"<{path}, i> out {r};", f"print <{path}, {value}> ∈ {r}, #{r};", "q = r;",
            f"if (i // 9) eq. 0 then (∀m ∈ {r}) print m; end ∀m; end if;",
            f"if {r} ne. nl. then {r}({path}) = Ω; end if;", f"{r} = same({r});"])

    def classic(self) -> Node:
        keys = [self.choose(CLASSIC_KEYS) for _ in range(self.choose([2, 2, 3]))]
        start = self.choose(["nl.", f"{{<{self.path(keys)}, i>, 1 ≤ i ≤ n}}"])
        body = [Node([self.classic_action(keys), "\n"], STATEMENT, "")
                for _ in range(self.random.randint(3, 7))]
        return Node([
            "/* dialect: classic */\n",
            f"n = {self.choose([9, 25, 40])};\n",
            f"t = <4, {self.choose(['5', '5', '5', 'Ω'])}, 'six'>;\n",
            f"r = {start}; q = nl.;\n(1 ≤ ∀i ≤ n)\n", *body, "end ∀i;\n",
            "(∀m ∈ r) print m; end ∀m;\ndefinef same(x); return x; end same;\n"])


def generate(seed: int) -> Program:
    relations = Relations(seed)
    if relations.chance(33):
        return Program(relations.classic(), "classic")
    return Program(relations.standard())
