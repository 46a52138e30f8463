"""Random queries that are asked often enough, of containers large enough, to be given indexes.

Containers change between queries, and now and then take in a real or a member that faults. What a
query gives, its witnesses and some variables' last values are all printed."""

from dice import Dice
from syntax import STATEMENT, Node, Program

PRELUDE = """n := {size}; m := {modulus}; h := 0; limit := 5;
s := {{{number} : q in [1..n]}};
done := {{q : q in [1..2 * n] | q mod 5 /= 0}};
t := [{number} : q in [1..n]];
f := {{[q, {value}] : q in [0..n]}};
g := {{[q, q mod 3] : q in [0..4 * n]}};
e := {{[q, (q * d + 1) mod n] : q in [0..n], d in [3, 7]}};
rs := [[q, {value}, 'name' + str (q mod m * 1111)] : q in [1..n]];
long := [{value} : q in [1..1100]];
few := {{2, 9, 20}};
cubes := {{q ** 3 : q in [1..n]}} + {{1..60}};
links := {{{{q, q * 7 mod 31}} : q in [0..n]}};
ws := {{[{value}, q mod 7, str q] : q in [1..n]}};
"""
ROUTINES = """proc half(v); return v div 2; end proc;
proc digits(v); c := 0; while v > 0 loop c +:= v mod 10; v div:= 10; end loop; return c; end proc;
proc stuck(v); while v = -99 loop pass; end loop; return v mod 80; end proc;
proc capped(v); return v min limit; end proc;
proc total(vs); c := 0; for v in vs loop c +:= v; end loop; return c; end proc;
proc same(u, v); return u = v; end proc;
proc is_due(v); return v notin done and g(v) /= 1; end proc;
proc bump(v); g(v) +:= 1; rs(v mod #rs + 1)(2) +:= 1; end proc;
proc add_one(rw c, v); c(v) +:= 1; end proc;
proc raise_limit; limit +:= 1; return limit; end proc;
proc show(v); h := h + 1; nprint(if #str v > 70 then (str v)(..70) + str #str v else v end, '');
end proc;
"""
NUMBERS = ["q", "q * 3", "q * 37 mod (2 * n)", "q * q mod 211", "q * 9 - 40", "q * q * q"]
VALUES = ["q mod m", "q * 7 mod m", "q div 2", "q * 11 mod n"]
ODD_VALUES = ["if q mod 9 = 0 then float (q mod m) else q mod m end", "q mod m / 2",
              "2 ** 53 + q mod m", "if q = n - 3 then 'odd' else q mod m end"]
# An iterator, and the numbers that it binds. `@` tells apart the variables of each level.
ITERATORS = [
    ("x@ in s", ["x@"]), ("x@ in s", ["x@"]), ("x@ in t", ["x@"]), ("x@ in domain f", ["x@"]),
    ("x@ in range f", ["x@"]), ("[x@, y@] in f", ["x@", "y@"]), ("[x@, y@] in e", ["x@", "y@"]),
    ("y@ = f(x@)", ["x@", "y@"]), ("y@ = t(x@)", ["x@", "y@"]), ("z@ = e{x@}", ["x@", "#z@"]),
    ("z@ in rs", ["z@(1)", "z@(2)"]), ("[x@, y@, z@] in rs", ["x@", "y@", "#z@"]),
    ("[x@, y@, -] in ws", ["x@", "y@"]), ("x@ in [1..#t]", ["t(x@)", "t(x@)", "x@"]),
    ("x@ in [k mod 9 + 1..n - k mod 3]", ["f(x@)", "g(x@)"]), ("x@ in s + done", ["x@"]),
    ("x@ in t(k mod 9..)", ["x@"]), ("z@ in rs(..#rs - k mod 7 + 1)", ["z@(1)", "z@(2)"]),
    ("x@ in [1..n + k div 9]", ["x@", "x@ * x@ mod 97"]),
]
# Larger containers, one of each form that answers look-ups by itself or counts in bytes.
LARGE_PRELUDE = """bits := {q * 7 mod 1301 - 9 : q in [1..1200]} + {q + 9000 : q in [1..70]};
far := {q * q * q - 8 : q in [1..90]};
hubs := {[q mod 9, q] : q in [1..120]};
flags := [q div 300 : q in [1..330]] + [2..99];
"""
LARGE_ITERATORS = [("x@ in bits", ["x@"]), ("x@ in bits", ["x@"]), ("x@ in far", ["x@"]),
                   ("[x@, y@] in hubs", ["x@", "y@"]), ("x@ in flags", ["x@"])]
LARGE_UPDATES = ["bits less:= k * 3;", "bits with:= $;", "far with:= k * k * k * 9;",
                 "hubs with:= [$, k];", "show([(0 in flags), (k in flags)]); w fromb flags;",
                 "bits -:= {k * 5..k * 5 + 4};"]
INNER_ITERATORS = [("x@ in e{%}", ["x@"]), ("x@ in [1..2]", ["x@"]), ("x@ in [%..% + 1]", ["x@"]),
                   ("[x@, y@] in {[1, k], [2, 3]}", ["x@", "y@"]), ("x@ in {}", ["x@"])]
KEYS = ["%"] * 12 + ["% mod 7", "% + 1", "% / 2", "g(%)", "f(%)", "half(%)", "digits(%)", "str %",
                     "capped(%)", "% mod m", "[%, 1]", "{%}", "-%", "% * k", "100 div (% - 70)"]
PROBES = ["k"] * 6 + ["k mod m", "k mod 7", "float k", "k / 2", "f(k)", "half(k)",
                      "2 ** 53 + k mod m", "float (2 ** 53) + k mod 3", "max/t", "#s - k",
                      "total(t) mod 50 + k mod 2"]
GUARDS = ["% mod 2 = 0", "% > 10", "% notin done", "% in s", "g(%) = 0", "% notin range e",
          "% in range f", "% in domain f", "% in t", "f(%) /= om", "e{%} = {}", "% > limit",
          "(forall p in e{%} | p in done)", "(not exists [u, v] in e | v = %)", "% * #t > +/t",
          "(exists p in s | p = % + 1)", "(exists p in t | p = %)", "% in done - s",
          "(exists [u, v] in f | u = % and v notin done)", "#{p in s | p mod 7 = %} > 3",
          "is_due(%)", "e{%} subset done", "e{%} * s = {}", "#({%, 3} - done) = 1", "s incs {%}",
          "(not exists p in s | % in e{p})", "(forall p in done | [p, %] notin e)",
          "#{p in e | % in p} = 4", "(exists [u, v] in e | u = % or v = %)",
          "#[p in t | p * 2 = %] = 1", "% notin few", "% div 2 in few"]
MIXED = ["% /= k", "% < k", "% + k > 20", "abs (% - k) < 30", "[%, k] notin e",
         "(% + k) mod 2 = 0",
         "(% = k or % > 5)", "k mod 3 /= 0", "k < 40", "60 div (k - 55) /= 9",
         "% div (k - 50) < 99"]
UPDATES = ["s with:= $;", "s less:= k;", "s less:= arb s;", "s +:= {$, k};", "s -:= {k, k + 1};",
           "t with:= $;", "t(k mod #t + 1) := $;", "t(k mod #t + 1) +:= 1;", "w fromb t;",
           "w frome t;", "t := [$] + t;", "t(#t) := om;", "f(k) := $;", "f(k + n) := $;",
           "f(k mod n) +:= 1;", "f(k * 7 mod n) := om;", "g(k) := (g(k) + 1) mod 3;",
           "g(k * 3 mod n) -:= 1;", "g(k * 5 mod n) := g(k * 5 mod n) - 1;", "e lessf:= k;",
           "e with:= [$, k];", "e less:= [k, (3 * k + 1) mod n];", "e{k} := {$, 1};",
           "e{k} with:= $;", "done with:= k;", "done less:= k;", "cubes less:= k;",
           "few := few less arb few with k * 3;",
           "t +:= [k mod 2 : q in [1..9]];", "rs with:= [k, $, 'new'];",
           "rs(k mod #rs + 1)(2) := $;", "ws with:= [$, k, 'new'];", "ws less:= arb ws;",
           "old := [s, t, f];", "limit := k;", "w := raise_limit();", "m := m mod 9 + 2;",
           "bump(k);", "add_one(f, k mod n);", "add_one(t, k mod 60 + 1);",
           "long(k) := $;", "long with:= $;", "w fromb long;", "s := {p in s | p /= $};",
           "s := {p in s | p > k div 9 * 4};", "e := {[u, v] in e | u /= k and v /= $};",
           "ws := {[u, v, p] in ws | u /= $ or v = 3};", "ws := {[u, v] in ws | v /= k};",
           "e := {p in e | p(2) notin {k, $}};"]
# Conditions that an index, or the set itself, decides in full.
EXACT = ["% = ?", "% = ?", "? = %", "% < ?", "% >= ?", "not (% > ?)", "? < % and % <= ? + 9",
         "? <= % and % < ? * 9", "% mod 3 = ? mod 3", "str % = str (?)", "[%, 1] = [?, 1]",
         "% + ? = 70", "? - % = k mod 5", "abs (% - ?) <= 2", "abs (? - % + 1) < k / 9",
         "k = % - ?", "% - ? > 3", "not (? + % < 50)",
         "% > k - 9 and % + ? = 90", "% in [?..k + 4]",
         "(% = ? or % = k + 7)", "(% mod 9 = ? and k > 9 or % = 3)", "% in [?, k, k]", "% in v3",
         "not (% /= ? and % + 1 /= k)", "? in [%, % div 2, %]", "? in e{%}", "% in e{?}",
         "% mod 2 = k mod 2 and % > ?", "% <= ? and str (% mod 2) + 'a long name' = '1a long name'",
         "% mod 2 = ? mod 2 and % mod 1 = k - k and % > 70", "k < % and ? <= % and % < k + 30",
         "'item ' + str (% * 997) > 'item ' + str (? * 499)", "[% mod 3, %] <= [k mod 4, ?]",
         "[str (% mod 11), %, 'x'] > [str (k * k), ?, 'w']",
         "[% div 9, 0, 0, 0, %] < [2, 0, 0, 0, ?]",
         "[% * 2 ** 40, % * 2 ** 30] >= [k * 2 ** 40, ?]", "% mod 1 = v2 - v2",
         "% div 999 = ? div 40", "% <= ? and k <= % + % mod 5", "? < % * 2 and % / 2 - 9 < k",
         "{?} subset {%, 3}", "e{%} incs e{?}", "[%, ?] in e", "[?, %] in f", "[k, %, 'new'] in rs",
         "same(%, k)", "same(v2, %)", "e{%} * {?, k} /= {}",
         "(forall o in s | % <= o)", "(not exists o = t(j2) | o + ? > %)",
         "{%, ?} in links", "(forall o in e{k} | o > %)", "(exists o in t | % >= o + k)"]
SIMPLE_PROBES = ["k", "k", "k", "k + 1", "k * 9 - 40", "k - 3", "k div 2", "k mod 7", "v2", "v3(2)",
                 "k * k * 3", "k / 4"]
STORED = ["k", "k", "k + 1", "k * 13 mod n", "k mod m", "3"]
ODD_STORED = ["float k", "k / 4", "if k = 50 then 'odd' else k end", "float (2 ** 53)", "-0.0",
              "if k = 45 then [k] else 2 end", "if k = 60 then om else k end"]
DIRECT = ["$ in t", "$ in range f", "$ notin range e", "max/s", "min/s", "max/t", "min/t", "max/ws",
          "min/rs", "max/range f", "min/range e", "max/domain f", "[k, $, 'new'] in rs",
          "$ in t(1..k + 30)", "$ notin t(k mod 9..#t - 1)", "+/long", "+/long + +/t"]
TIGHT = [("v1 notin t", "t with:= v1;"), ("v1 notin t", "t(j) := v1;"), ("v1 in t", "t(j) +:= 1;"),
         ("v1 notin range f", "f(j) := v1;"), ("v1 in range f", "f(j) +:= 1;"),
         ("v1 < max/t", "t(j) +:= v1;"), ("v1 < max/s", "s with:= v1 * k;")]
# Sets that an index keeps, and what is asked of them.
ALGEBRA = ["s - done", "cubes - s", "cubes * done", "cubes - s - domain f", "cubes - range f",
           "{p ** 3 : p in [1..n]} - s", "domain g - done", "cubes - (done + range e)", "cubes - t"]
OF_A_SET = ["show(arb (%));", "show(#(%));", "show(min/(%)); show(max/(%));", "show(% = {});",
            "kept := %; show(kept); kept less:= arb kept; show(#kept);", "show(k in %);",
            "show(exists w in % | g(w) = 1); show(w);",
            "for w in % loop s less:= w; quit; end loop;",
            "show(old2); old2 := %;"]
# Long stretches: an iterator, and its numbers.
STRETCHES = [("x@ in [1..600 + j]", ["long(x@)", "long(x@) mod 9", "long(x@) - x@"]),
             ("x@ in [j..#long - j mod 3]", ["long(x@)", "long(x@) * 2", "long(x@) - x@"]),
             ("x@ in [j * 37 mod 300 + 1..820 + j mod 99]", ["long(x@)", "str long(x@)"]),
             ("x@ in long(j mod 500 + 1..)", ["x@", "x@ mod 7", "x@ / 2"]),
             ("x@ in long", ["x@", "x@ mod 7", "[x@ mod 3, x@]"]),
             ("y@ = long(x@)", ["x@", "y@", "y@ * 2 ** 55"])]
# A loop that keeps the best: what comes before it, its test, and what a winner does.
CONTESTS = [("best := om;", "best = om or KEY ORDER BEST", "best := OWN;"),
            ("best := -1;", "best = -1 or KEY ORDER BEST", "best := OWN; top := [k, OWN];"),
            ("top := $;", "KEY ORDER top", "[top, best] := [KEY, OWN];"),
            ("top := om;", "is_om top or top ORDER KEY", "best := OWN; top := BEST;"),
            ("top := $;", "not (KEY ORDER top)", "top := KEY; best := 99 div (OWN - 77);"),
            ("top := $;", "KEY ORDER top", "top := KEY; h +:= 1;"),
            ("top := $;", "KEY ORDER top", "best := top; top := KEY;"),
            ("top := $;", "KEY ORDER top", "top := KEY + 1;"),
            ("top := $;", "true", "top max:= KEY;"),
            ("top := $;", "true", "top := KEY min top;"),
            ("top := $;", "true", "top +:= KEY;"), ("top := 0;", "KEY ORDER k", "top := top + 1;"),
            ("top := om;", "KEY ORDER k", "top := OWN + top;")]
# What a loop may do to the cells that its condition reads.
RELABELS = ["g(u6) := $;", "g(u6) := $;", "g(u6) +:= 1;", "g(u6 + 1) := $;",
            "g(u6) := 1; g(u6 + 3) := k mod 3;", "u6 +:= 1; g(u6) := k mod 3;"]


class Queries(Dice):
    def __init__(self, seed: int):
        super().__init__(seed)
        self.is_odd = self.chance(40)
        self.is_large = self.chance(30)
        self.serial = 0
        self.routines = ROUTINES

    def stored(self, text: str) -> str:
        return text.replace("$", self.choose(ODD_STORED if self.is_odd and self.chance(40)
                                             else STORED))

    def iterators(self) -> tuple[str, list[list[str]]]:
        """The text, and the numbers of each level."""
        texts: list[str] = []
        levels: list[list[str]] = []
        large = self.choose([0, 0, 0, 0, 0, 1])
        for level in range(max(large + 1, self.choose([1, 1, 1, 2, 2, 3]))):
            is_large = level == large or (level == 1 and self.chance(15))
            text, numbers = self.choose(ITERATORS if is_large else INNER_ITERATORS)
            self.serial += 1
            text = text.replace("%", self.choose(levels[-1]) if levels else "k")
            texts.append(text.replace("@", str(self.serial)))
            levels.append([number.replace("@", str(self.serial)) for number in numbers])
        return ", ".join(texts), levels

    def conjunct(self, levels: list[list[str]]) -> str:
        own = self.choose(self.choose(levels))
        key = self.choose(KEYS)
        probe = self.choose(self.choose(levels) if len(levels) > 1 and self.chance(40) else PROBES)
        if key in ("str %", "[%, 1]", "{%}"):
            probe = key.replace("%", f"({probe})")
        order = "=" if key == "{%}" else self.choose(["<", "<=", ">", ">="])
        return self.choose([f"{key} = {probe}", f"{key} = {probe}", f"{probe} = {key}",
                            f"not ({key} /= {probe})", f"{key} {order} {probe}",
                            "k <= % and % < k + 6", self.choose(GUARDS), self.choose(GUARDS),
                            self.choose(MIXED), self.choose(MIXED)]).replace("%", own)

    def query(self) -> str:
        iterators, levels = self.iterators()
        conjuncts = [self.conjunct(levels) for _ in range(self.choose([1, 1, 2, 2, 3]))]
        test = " and ".join(conjuncts)
        one, other = self.choose(levels[0]), self.choose(levels[-1])
        names = ", ".join(name for level in levels for name in level if name.isalnum()) or "k"
        update = self.stored(self.choose(UPDATES))
        guard = self.choose(GUARDS).replace("%", one)
        return self.choose([
            f"show([[{one}, {other}] : {iterators} | {test}]);",
            f"show({{{other} : {iterators} | {test}}});",
            f"show(+/[{one} : {iterators} | {test}]);",
            f"show(#[{one} : {iterators} | {test}]); show([{names}]);",
            f"show(exists {iterators} | {test});",
            f"show(exists {iterators} | {test}); show([{names}]);",
            f"show(forall {iterators} | not ({test})); show([{names}]);",
            f"show(forall {iterators} | ({conjuncts[0]}) impl ({self.conjunct(levels)}));",
            f"show({self.choose(['min', 'max'])}/[{other} : {iterators} | {guard}]);",
            f"show({self.choose(['min', 'max'])}/[{self.choose(KEYS).replace('%', one)}"
            f" : {iterators}]);",
            f"for {iterators} | {test} loop show({other}); {update} quit; end loop;",
            f"for {iterators} loop if {test} then h +:= 1; end if; end loop;",
            f"for {iterators} loop if not ({conjuncts[0]}) then continue; end if;"
            f" if {self.conjunct(levels)} then show({other}); end if; end loop;",
            f"if exists {iterators} | {guard} then w := {one}; show(w); "
            + self.choose(["s less:= w; e lessf:= w;", "done with:= w;", "g(w) +:= 1;"])
            + " end if;",
        ])

    def look_up(self) -> str:
        """One iterator, whose key may be the container's own."""
        self.serial += 1
        iterator, numbers = self.choose(LARGE_ITERATORS if self.is_large else ITERATORS)
        iterator = iterator.replace("@", str(self.serial))
        own = self.choose(numbers[:1] + numbers).replace("@", str(self.serial))
        target = iterator.split(" in ")[0]
        target = own if "-" in target or "=" in target else target
        tests = EXACT[:8] if self.is_large and self.chance(60) else EXACT
        test = self.choose(tests).replace("?", self.choose(SIMPLE_PROBES)).replace("%", own)
        other = self.choose(numbers).replace("@", str(self.serial))
        extreme = self.choose(["", "", "k ", "v2 "]) + self.choose(["min/", "max/"])
        rest = self.choose([f"{own} mod 29 = 3", f"{own} > 2 * k", f"99 div ({own} - 90) = 4"])
        name = f"own{self.serial}"
        binding = self.choose([f"{name} := {own}", f"[-, {name}] := [99 div ({other} + 1), {own}]"])
        rounds = self.choose([1, 1, 5])  # enough to pay for a finer index
        return self.stored("v2 := $; v3 := [k, $]; ") + self.repeated(rounds, self.choose([
            f"show(#{{{target} : {iterator} | {test}}});",
            f"show(#[{target} : {iterator} | {test}]);",
            f"show([{target} : {iterator} | {test}]);",
            f"show(exists {iterator} | {test}); show({target});",
            f"show(exists {iterator} | {test} and {rest}); show({target});",
            f"show(exists {iterator} | {test} and {own} /= k + 2);",
            f"show(0 +/ [{other} : {iterator} | {test}]);",
            f"show({extreme}[{own} : {iterator} | {test}]);",
            f"show({extreme}{{{self.choose([own, other])} : {iterator} | {test}}});",
            f"for {iterator} | {test} loop show({target}); quit; end loop;",
            f"show(arb {{{self.choose([own, target])} : {iterator} | {test}}}); show({target});",
            f"show({{{target} : {iterator} | {test}}} = {{}});",
            f"for {iterator} loop {binding}; if {test.replace(own, name)} then show({other});"
            f" end if; end loop; {self.choose(['', '', f'show({name});'])}",
            f"show(exists p{self.serial} in e | p{self.serial} = [v2, 7 * k + 1]);",
            "v4 := t + [-99]; for j in [1..9] | exists p in v4 | stuck(p) = t(#t) mod 80"
            " loop h +:= j; end loop;",
        ]))

    def repeated(self, rounds: int, text: str) -> str:
        if rounds == 1:
            return text
        return f"for r in [1..{rounds}] loop k +:= r - 3; {text} k -:= r - 3; end loop;"

    def in_routine(self, query: str) -> str:
        self.serial += 1
        parameters = "k, n, s, t, f, e"
        self.routines += f"proc ask{self.serial}({parameters}); {query} end proc;\n"
        return f"ask{self.serial}({parameters});"

    def tight_loop(self) -> str:
        """With no call, it gets a typed version, which must not update what an index holds."""
        question, update = self.choose(TIGHT)
        return (f"for j in [1..9] loop v1 := j * k mod 97; if {question} then {update} h +:= 1;"
                " end if; end loop;")

    def restarting_search(self) -> str:
        """Its outer iterator is sieved by the inner one."""
        inner = self.choose(["v5 in e{u5}", "v5 in [u5..u5 + 1]", "[-, v5] in {[1, u5], [2, 3]}"])
        guard = self.choose(GUARDS).replace("%", "v5")
        update = self.choose(["done with:= v5;", "s less:= u5;", self.stored(self.choose(UPDATES))])
        return (f"j := 0; while j < 3 and exists u5 in {self.choose(['s', 't', 'done'])}, {inner}"
                f" | {guard} loop j +:= 1; show([u5, v5]); {update} end loop; show([u5, v5]);")

    def linked_join(self) -> str:
        """Its second iterator says which members of the first are wanted."""
        self.serial += 1
        outer, numbers = self.choose(ITERATORS)
        inner, left, right = self.choose([("[a@, b@] in e", "a@", "b@"), ("b@ = f(a@)", "b@", "a@"),
                                          ("a@ in rs", "a@(1)", "a@(2)")])
        own = self.choose(numbers)
        tests = [f"{left} = {self.choose(PROBES)}", f"{own} = {right}",
                 self.choose(GUARDS + MIXED).replace("%", self.choose([own, right]))]
        self.random.shuffle(tests)
        text = f"show([[{own}, {left}] : {outer}, {inner} | {' and '.join(tests)}]);"
        return text.replace("@", str(self.serial))

    def kept_set(self) -> str:
        selection = f"{{p in {self.choose(['s', 'done', 't'])} | {self.choose(GUARDS)}}}"
        algebra = ALGEBRA if self.is_odd else ALGEBRA[:-1]
        made = self.choose(algebra + 2 * [selection.replace("%", "p")])
        return self.repeated(5, self.choose(OF_A_SET).replace("%", made))

    def numbered(self, iterators: list[tuple[str, list[str]]]) -> tuple[str, list[str]]:
        self.serial += 1
        text, numbers = self.choose(iterators)
        return (text.replace("@", str(self.serial)),
                [number.replace("@", str(self.serial)) for number in numbers])

    def in_steps(self, text: str) -> str:
        """Quick scans take many rounds to pay for an index."""
        update = self.stored(self.choose(["", "", "long(j * 7 mod 999 + 1) := $;", "long with:= $;",
                                          "long(j) +:= 1;", "w fromb long; long with:= j;"]))
        return f"for j in [k * 6..k * 6 + 5] loop {text} {update} end loop;"

    def folded_stretch(self) -> str:
        iterator, numbers = self.numbered(STRETCHES if self.chance(70) else ITERATORS)
        own, other = self.choose(numbers), self.choose(numbers)
        test = self.choose(["", "", " | % /= 3", " | % < j", " | j div 9 <= % and % < j * 3",
                            f" | #str ({other}) = j mod 2 + 1 and % > j mod 9"]).replace("%", own)
        ends = self.choose(["1..600 + j", "j..", "j..j + 700", "g(j) + 1..900 + 9 div (370 - j)"])
        fold = self.choose(["+/", "+/", "0 +/", "min/", "max/", "k max/", "0.5 +/"])
        return self.in_steps(self.choose([
            f"show({fold}[{other} : {iterator}{test}]);",
            f"show({fold}[{own} : {iterator}{test}]);",
            f"show(#[1 : {iterator}{test}]);", f"show(#{{{numbers[0]} : {iterator}{test}}});",
            f"show({fold} long({ends}));"]))

    def contest(self) -> str:
        is_long = self.chance(30)
        iterator, numbers = self.numbered(STRETCHES if is_long else ITERATORS)
        before, test, winning = self.choose(CONTESTS)
        own, key = self.choose(numbers), self.choose(KEYS)
        guards = GUARDS + ["% > k", "% mod 2 = k mod 2"]
        guard = self.choose(guards).replace("%", self.choose(numbers))
        test = self.choose([test, test, f"({test}) and {guard}", f"{guard} and ({test})"])
        text = self.choose([f"for {iterator} loop if {test} then {winning} end if; end loop;",
                            f"for {iterator} | {test} loop {winning} end loop;"])
        for hole, filling in (("KEY", key.replace("%", "OWN")), ("BEST", key.replace("%", "best")),
                              ("OWN", f"({own})"), ("ORDER", self.choose(["<", "<=", ">", ">="]))):
            text = text.replace(hole, filling)
        text = f"{self.stored(before)} {text} show([best, top]);"
        return self.in_steps(text) if is_long else text

    def relabelling(self) -> str:
        source = self.choose(["s", "t", "domain g", "[1..n]"])
        test = self.choose(["g(u6) = k mod 3", "g(u6) > k mod 4", "g(u6) = 0 and g(u6 + 1) = 1",
                            "u6 mod 2 = 0 and g(u6) = k mod 5", "g(u6) + #g = k mod 3 + #g"])
        return (f"for u6 in {source} | {test} loop h := (h * 3 + u6) mod 1009;"
                f" {self.stored(self.choose(RELABELS))} end loop;")

    def searched_former(self) -> str:
        iterator, numbers = self.numbered(ITERATORS)
        element = self.choose(KEYS).replace("%", self.choose(numbers))
        test = self.choose(["true", *GUARDS, *MIXED]).replace("%", self.choose(numbers))
        first, last = self.choose([("[", "]"), ("{", "}")])
        return f"show({self.stored('($)')} in {first}{element} : {iterator} | {test}{last});"

    def kept_selection(self) -> str:
        """A set that its index may give whole, and that is then changed, or outlives a change."""
        test = self.choose(["o notin done", "g(o) = 0", "g(o) /= 1 and o in done", *GUARDS[:4]])
        change = self.choose(["", "some less:= arb some;", "some with:= k;", "s less:= arb some;",
                              "done with:= k;", "g(k) := 0;"])
        return f"some := {{o in s | {test.replace('%', 'o')}}}; {change} show(some);"

    def statement(self) -> str:
        if self.chance(30):
            return self.choose([self.kept_set, self.folded_stretch, self.contest, self.contest,
                                self.relabelling, self.searched_former, self.kept_selection])()
        if self.chance(10):
            return self.choose([self.restarting_search, self.linked_join])()
        if self.chance(10):
            return self.tight_loop()
        if self.chance(35):
            update = self.stored(self.choose(LARGE_UPDATES if self.is_large else UPDATES))
            return self.choose([update, f"if k mod 4 = 0 then {update} end if;"])
        if self.chance(20):
            return f"show({self.stored(self.choose(DIRECT))});"
        query = self.look_up() if self.is_large or self.chance(50) else self.query()
        return self.in_routine(query) if self.chance(20) else query

    def prelude(self) -> str:
        value = self.choose(ODD_VALUES if self.is_odd and self.chance(40) else VALUES)
        large = LARGE_PRELUDE if self.is_large else ""
        shared = ("var m, h, limit, done, g, rs, ws, bits, far, hubs, flags, long, links, cubes, "
                  "few;\n")
        return shared + large + PRELUDE.format(
            size=self.choose([66, 80, 100, 100, 280]), modulus=self.choose([3, 10, 41]),
            number=self.choose(NUMBERS), value=value)

    def program(self) -> Node:
        prelude = self.prelude()
        body = [Node([f"  {self.statement()}\n"], STATEMENT, "")
                for _ in range(self.random.randint(3, 7))]
        return Node([prelude, "for k in [1..64] loop\n", *body, "  print;\nend loop;\nprint(h);\n",
                     self.routines])


def generate(seed: int) -> Program:
    return Program(Queries(seed).program())
