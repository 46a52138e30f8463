"""The forms of standard SETL, one a line, by the kind of value they give or change.

A hole <name> takes an expression of a type: int, real, bool, str or any; self, the type in
question, and its item, key and value; or some, a type drawn once for the line, with someset,
someseq, somemap (from somekey to some) and somerel (many-valued). A sign changes the hole:

    <@name>  a variable, the same throughout the line      <=name>  a literal
    <!name>  likewise, one that may be assigned            <~name>  of bounded size inside a loop

<over> and <such> are iterators whose variables the other holes may use, <last> is the innermost
variable, <element> an item that is most often that, <place> is what an update changes, <call> calls
a procedure, <field> and <fields> take apart and build records, and the rest are in SHORTHANDS, or
are given by the method that uses the form. \\n is a line break.

A line may start with "N x", its weight; with "risky", if it may fault; or with "ours", if GNU SETL
differs on purpose.

Nothing multiplies two sizes inside a loop, so values grow slowly and programs end soon.
"""

SHORTHANDS = {
    "index": ["1", "1", "2", "3", "7", "8", "(1 + <int> mod 9)"],
    "small": ["0", "1", "2", "3", "(<int> mod 5)"],
    "near": ["0", "1", "width", "(-3)", "(<int> rem 12)", "(<int> mod 8)"],
    "edge": ["(<int> mod 64)", "(<int> rem 34)", "(56 + <int> mod 6)", "(<int> mod 10)"],
    "wide": ["(<int> mod 130)", "(<int> mod 520)", "(507 + <int> mod 9)", "(<int> rem 200)",
             "(1000 + <int> mod 400)", "<edge>"],
    "letter": ["(char (<int> mod 256))", "(char (32 + <int> mod 40))", "'$'", "'a'", "'Z'"],
    "letters": ["{<letter>, <letter>}", "{c : c in <~str>}", "({c : c in <=str>} with <letter>)",
                "({char n : n in [<int> mod 90..100]} less <letter>)"],
    "divisor": ["2", "3", "7", "60", "(-1)", "(-4)", "1000000007", "4294967296",
                "4611686018427387904", "9223372036854775808", "18446744073709551629",
                "(1 + abs <int>)", "((-1) min <int>)"],
    "order": ["<", "<=", ">", ">=", "=", "/="],
    "equal": ["=", "/="],
    "flag": ["flag", "flag", "1"],
    "effect": ["(<!int> := <small>)", "bump(<!int>)", "second(0, <int>)", "(either/ [1, <int>])",
               "(<!int> either:= 3)", "#span(<!str>, 'ab')", "<call>", "<int>",
               "expr reads('4', <!int>); yield 1; end"],
    "within": ["in", "in", "notin"],
    "extreme": ["max", "min"],
    "algebra": ["+", "-", "*", "mod"],
    "divide": ["div", "mod", "rem"],
    "typename": ["'INTEGER'", "'REAL'", "'STRING'", "'SET'", "'TUPLE'", "'OM'", "'integer'"],
    "characters": ["'a0 '", "'abcdefghi{'", "{'a', ' ', '0'}", "['x', '@']", "{'a', 'ab'}"],
    "listed": ["primes", "ranks", "{-1, 100, 'a', true, [1, 2]}", "[0, 1, 'a', '', [1, 2], 1]"],
    "pattern": ["['a']", "[1]", "[1, 2]", "[1.0, 2]", "['a', [1]]", "[<int>, <any>]", "[om, 1]"],
    "test": ["is_integer", "is_real", "is_string", "is_set", "is_tuple", "is_om", "is_map",
             "is_boolean", "is_numeric"],
}

# Routines that are called with all manner of types.
GENERIC_ROUTINES = {
    "either": "op either(a, b); return if is_integer a and odd a or a = [] then a else b end; end;",
    "last_of": "proc last_of(items(*)); return items(nargs); end proc;",
    "exchange": "proc exchange(rw a, rw b); [a, b] := [b, a]; end proc;",
    "rotate": "proc rotate(rw items(*)); items := items(2..) with items(1); end proc;",
    "nth": "proc nth(items, n); for x in items loop if (n -:= 1) <= 0 then return x; end if; "
           "end loop; end proc;",
    "second": "proc second(a, b, rest(*)); return b; end proc;",
    "fill": "proc fill(a, wr items(*)); items := [a, a, a]; end proc;",
    "bump": "proc bump(rw a); return a +:= 1; end proc;",
}

CONSTANTS = {"width": "5", "primes": "{2, 3, 5, 7, 211}", "given": "unstr '1'",
             "ranks": "{[0, 'a'], [1, 2.5], ['a', 1], ['', true], [[1, 2], 0], [-1000, 3]}"}

# Values that do not grow from round to round.
BOUNDED = {"int": "(<self> rem <divisor> rem 2 ** 65)", "str": "<self>(1..9)", "real": "<self>",
           "seq": "<self>(1..5)", "set": "(<self> * <=self>)"}

# Conditions on the variable <x>.
TESTS = {
    "int": """
        4 x (<x> <order> <int>)
        3 x (odd <x>)
        2 x (<x> mod 3 <equal> 0)
        (<x> <within> <intset>)
        (<x> * <=int> mod <divisor> <order> <int>)
        ([{1, 2}, {3}](1 + <x> mod 2) subset {[1, {2, 3}]}(<x> mod 1 + 1))
    """,
    "real": "(<x> <order> <real>)",
    "bool": "<x>",
    "str": "(<x> <order> <str>)",
    "seq": "(#<x> <order> <small>)\n(<x> <equal> [])\n(<item> <within> <x>)",
    "set": """
        2 x (#<x> <order> <small>)
        (<x> <equal> {})
        2 x (<item> <within> <x>)
        (<x> * <self> <equal> {})
        (#(<x> * <self>) <order> <small>)
        (<item> <within> <x> <algebra> <self>)
    """,
    "map": """
        2 x (<key> <within> domain <x>)
        (domain <x> <equal> {})
        (<value> <within> <x>{<key>})
        (<x>(<key>) <equal> om)
    """,
    "any": "3 x (<x> <equal> <self>)\n(<test> <x>)\n(<x> <equal> om)\n(type <x> = <typename>)",
}

OF_EVERY_KIND = """
    if <bool> then <self> else <self> end
    case <small> when 0, 2 => <self> when 1 => <self> otherwise => <self> end case
    expr if <bool> then yield <self>; else yield <self>; end if; end
    3 x <call>
    2 x (<selfseq>(<index>) ? <self>)
    2 x (<@selfseq>(<index>) ? <self>)
    2 x (<@selfmap>(<somekey>) ? <self>)
    ((arb <@selfset>) ? <self>)
    (<@selfmaybe> ? <self>)
    2 x <field>
    (<!self> := <self>)
    (<self> either <self>)
    ((either/ <selfseq>) ? <self>)
    last_of(<some>, <self>)
    (<@self>)
    ours second(<some>, <self>, <someseq>(*))
    ours call(routine second, <some>, <self>, <int>)
    ours expr setrandom(7); yield random [<self>] ? <self>; end
    (nth(<selfseq>, <index>) ? <self>)
    risky <@selfseq>(<near>)
    risky <@any>
"""

EXPRESSIONS = {
    "int": """
        5 x (<int> + <int>)
        4 x (<int> - <int>)
        4 x (<int> * <~int>)
        4 x (<int> <divide> <divisor>)
        risky (<int> <divide> <int>)
        (<int> <extreme> <int>)
        (-<int>)
        (abs <int>)
        (sign <int>)
        (<~int> ** <small>)
        (2 ** (<int> mod 70))
        (<~int> ** (<int> mod 40) mod <divisor>)
        (<int> bit_and <int>)
        (<int> bit_or <int>)
        (<int> bit_xor <int>)
        (bit_not <int>)
        2 x (#<someset>)
        2 x (#<someseq>)
        (#<str>)
        (#(<someset> <algebra> <someset>))
        (#(<intset> <algebra> <intset>))
        (#(<letters> <algebra> <letters>))
        (0 +/ [#(<@intset> <algebra> {n, <wide>}) : n in [<wide>, <wide>]])
        (0 +/ [#member * ichar (max/ member ? 'a') : member in pow {<letter>, <letter>, <letter>}])
        (#[<int> : <over>])
        (#{<some> : <over>})
        3 x (#{<last> : <over>})
        (<~int> * <~int> mod <divisor>)
        (+<int>)
        given
        (0 +/ [#part : part in pow (<intset> * {-1, 0, 1, 200})])
        3 x (<@int> +/ [<effect> : <over>])
        (<~int> ** <small> mod (1 + abs <effect>))
        (18446744073709551629 ** <small>)
        ((<extreme>/ <@pairset>) ? [0])(1)
        (<extreme>/ [<int>, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, <int>])
        ours call(routine second, [0, <int>](*))
        3 x ((<extreme>/ domain <@intkeyed>) ? 0)
        ours expr setrandom(7); yield random <small>; end
        (#pow (<intset> * {-1, 0, 1, 59, 60}))
        (+/ [#member : member in 2 npow {1, <int>, <int>}] ? 0)
        (#domain <somemap>)
        ours (#split('a.b.c', '.'))
        (#<@somerel>{<somekey>})
        ((fix <real>) ? 0)
        ((floor <real>) ? 0)
        ((ceil <real>) ? 0)
        ((round <real>) ? 0)
        (ichar (<str> + 'a')(1))
        (val str <~int>)
        (0 +/ <intseq>)
        (<@int> +/ [<int> : <over>])
        (<int> max/ [<near>..<index>])
        (0 +/ {<int> : <over>})
        (1 */ [<int> rem 9 : <over>])
        (<int> <extreme>/ <intset>)
        ((<extreme>/ [<int> : <over>]) ? 0)
        (<int> -/ <intset>)
        risky (<any> <extreme>/ {<int>, <int>})
        (<extreme>/ [<int>, <int>, <int>])
        (<extreme>/ {<int>, <int>})
        (<int> -/ [<int>, <int>])
        risky (+/ [<int>, <intmaybe>, <intmaybe>])
        (<=int> ** 3 - <=int> * <=int>)
        (<~int> ** 3)
        (if is_integer <@any> then <@any> else <int> end)
    """,
    "real": """
        3 x (<real> + <real>)
        2 x (<real> - <real>)
        3 x (<real> * <real>)
        (<real> / 3.0)
        ours (<real> / <real>)
        ours (<int> / <int>)
        (<real> + <int> rem <divisor> rem 2 ** 70)
        (<int> rem 2 ** 70 / 7)
        (float (<int> rem 2 ** 70))
        (<real> <extreme> <real>)
        (-<real>)
        (abs <real>)
        (<real> ** 2)
        (sqrt abs float (<int> rem 1000))
        risky (sqrt <real>)
        (0.0 +/ [<real> : <over>])
        (<real> +/ <@selfseq>)
        (if is_real <@any> then <@any> else <real> end)
        (<real> ** 3)
        ours expr setrandom(7); yield random 2.5; end
    """,
    "bool": """
        6 x (<int> <order> <int>)
        2 x (<real> <order> <real>)
        (<int> rem 2 ** 70 <order> <real>)
        (<str> <order> <str>)
        (<intseq> <order> <intseq>)
        2 x (<some> <equal> <some>)
        (<any> <equal> <any>)
        2 x (<bool> and <bool>)
        2 x (<bool> or <bool>)
        (<bool> impl <bool>)
        (not <bool>)
        ours magic
        ours set_magic(<bool>)
        (odd <int>)
        (even <int>)
        2 x (<some> <within> <someset>)
        2 x (<int> <within> <intset>)
        (<any> <within> <intset>)
        (<any> <within> <intseq>)
        (<some> <within> <someseq>)
        (<any> <within> <listed>)
        (ranks(<any> ? 0) <equal> <any>)
        (<any> <within> domain ranks)
        (<any> <equal> <pattern>)
        (<str> <within> <str>)
        (<somekey> <within> domain <somemap>)
        3 x (<some> <within> <@somerel>{<somekey>})
        (<someset> subset <someset>)
        (<intset> incs <intset>)
        (<someset> - <someset> <equal> {})
        (<letters> subset <letters>)
        (<letter> <within> <letters>)
        (<wide> <within> <intset>)
        (<@str>(<index>..<small> + 6) <equal> <str>)
        (<@str> <equal> <@str>(<index>..))
        (<@intset> * <@intset> <equal> {})
        (<any> <within> {<near>..<edge>})
        (domain <somemap> <equal> <somekeyset>)
        ([<@int>, <@str>] = max/ {[<@int>, <@str>], [1, 'a']})
        ([<int>, <str>] = min/ [[<int>, <str>] : <over>])
        risky (om = max/ [[<real>, <int>, <any>] : <over>])
        (<somekeyset> subset domain <somemap>)
        (domain <somemap> incs <somekeyset>)
        (<someset> * <someset> <equal> {})
        (<int> <within> [<near>..<edge>])
        (<int> <within> {<near>, <near>..<edge>})
        (<some> <within> {<some>, <some>})
        (<@some> <within> [<some> : <over>])
        (<some> <within> range <somemap>)
        2 x (exists <such>)
        (forall <such>)
        (notexists <such>)
        (true and/ [<bool> : <over>])
        (false or/ [<bool> : <over>])
        (<test> <any>)
        (<some> <within> <someset> <algebra> <someset>)
        (domain <somemap> <equal> {})
        (exists key in domain <somerel> | key <equal> <somekey>)
        (type <any> <equal> <typename>)
        (<str>(1..<small>) <within> <characters>)
        ([<some>, <any>] <equal> [<some>, <any>])
        ([<int>, <str>] <order> [<int>, <str>])
    """,
    "str": """
        3 x (<str> + <~str>)
        (<~str> + <str>)
        (<str> + <~int>)
        (<~str> * <small>)
        2 x <str>(<index>)
        <str>(<index>..)
        <str>(<index>..<small> + 6)
        (str <~int>)
        (str <intset>)(1..20)
        (type <any>)
        2 x (char (60 + <int> mod 66))
        (reverse <str>)
        ('' +/ [c : c in reverse <str>])
        ('' +/ [c : c in <letters> <algebra> <letters>])(1..40)
        (arb <letters> ? '')
        (to_upper <str>)
        (<str> <extreme> <str>)
        ('' +/ [<str>(1..2) : <over>])(1..40)
        lpad(<str>, <index>)
        ours (<@str>('a.') ? '')
        span(<!str>, 'abcdef')
        rbreak(<!str>, 'a ')
        (if is_string <@any> then <@any> else <str> end)
        ((<extreme>/ <strset>) ? '')
    """,
    "seq": """
        3 x [<item>, <item>]
        [<item>]
        [<item>, <item>, <item>]
        4 x [<element> : <over>]
        2 x [<filter>]
        [<item> : <over> while <bool>]
        [<item> : <over> until <bool>]
        2 x (<self> + <~self>)
        (<~self> + <self>)
        2 x (<self> with <item>)
        (<small> * <~self>)
        <self>(<index>..)
        <self>(..<small>)
        <self>(<index>..<small> + 2)
        risky <self>(<near>..<near>)
        2 x (<@self>(..<small>) + <@self>(<index>..))
        risky (<@self>(1..<small>) + <@self>(<near>..<near>))
        ours (reverse <self>)
        ours [x : x in reverse <self>]
    """,
    "set": """
        2 x {<item>, <item>}
        {<item>}
        4 x {<element> : <over>}
        2 x {<filter>}
        5 x (<self> <algebra> <self>)
        2 x (<self> with <item>)
        2 x (<self> less <item>)
        (<self> - {<item>, <item>})
        ({} +/ [{<item>} : <over>])
        (<self> <algebra>/ <@selfseq>)
        (domain <@itemkeyed>)
        (<self> <algebra> domain <@itemkeyed>)
        (domain <@itemkeyed> <algebra> <self>)
        (range <@itemmap>)
        2 x <@itemrel>{<somekey>}
        <@itemmap>{<somekey>}
    """,
    "map": """
        {[<key>, <value>]}
        2 x (<self> lessf <key>)
        2 x {[k, <value>] : k in <~keyset>}
    """,
    "record": "8 x <fields>",
    "maybe": """
        4 x <item>
        om
        <@itemseq>(<index>)
        <@itemmap>(<somekey>)
        (arb <itemset>)
        risky (<extreme>/ domain <@itemkeyed>)
        risky (<extreme>/ <itemset>)
    """,
    "any": """
        8 x <some>
        4 x <int>
        om
        <@somerel>(<somekey>)
        (if is_numeric <@any> then <@any> + 1 else <real> end)
        (if is_numeric <@any> then <@any> * 3 else <int> end)
        (if is_tuple <@any> then <@any>(1) elseif is_set <@any> then arb <@any> else <@any> end)
    """,
}

# What a loop may hold and still be compiled to raw arithmetic.
PLAIN = {
    "int": """
        4 x (<int> + <int>)
        3 x (<int> - <int>)
        3 x (<int> * <=int>)
        (<near> * <int>)
        (<@int> rem 4294967311 * <int>)
        (<@int> rem 4294967311 * <=int> mod <divisor>)
        3 x (<int> <divide> <divisor>)
        (<int> <extreme> <int>)
        (-<int>)
        (abs <int>)
        (<int> bit_and <int>)
        (<int> bit_xor <int>)
        (#<@intseq>)
        (#<intset>)
        3 x (<@intseq>(<index>) ? <int>)
        (if <@intseq> = [] then 0 else <@intseq>(1 + <int> mod #<@intseq>) end)
        (if <bool> then <int> else <int> end)
        ((arb <intset>) ? 0)
        ((fix <real>) ? 0)
        ((round <real>) ? 0)
        ((<@int> rem 4294967311) ** 2)
        ((<int> rem 5000011) ** 3)
        (<extreme>/ [<int>, <int>, <int>])
        ((<extreme>/ <intset>) ? 0)
        <field>
        <call>
        risky <@intseq>(<int>)
        risky (<int> <divide> <int>)
        risky <@any>
    """,
    "real": """
        2 x (<real> + <real>)
        (<real> - <near>)
        2 x (<real> * <real>)
        (<int> rem 2 ** 70 * <real>)
        ours (<real> / <real>)
        (<real> <extreme> <real>)
        (abs <real>)
        (<real> ** 2)
        2 x (<@realseq>(<index>) ? <real>)
        (if <bool> then <real> else <real> end)
        risky <@realseq>(<near>)
    """,
    "bool": """
        5 x (<int> <order> <int>)
        2 x (<real> <order> <real>)
        (<@any> <equal> <int>)
        (<bool> and <bool>)
        (<bool> or <bool>)
        (odd <int>)
        (<int> <within> <intset>)
        (<@str>(<index>) <order> <=str>)
    """,
}

OF_INTEGERS = {
    "seq": """
        3 x [<near>..<near>]
        [<near>, <near>..<near>]
        [<edge>, <edge>]
        [2..7]
        [9, 7..1]
        [4611686018427387901..4611686018427387902 + <small>]
    """,
    "set": """
        2 x {<near>..<edge>}
        {<near>, <near>..<near>}
        3 x {<edge>, <edge>, <near>}
        3 x {<wide>, <wide>, <wide>}
        {<wide> : <over>}
        (arb {member : member in 2 npow {<wide>, <wide>, <near>} | <wide> notin member} ? {})
        ({1..9} - {<near>, <near>})
        {<edge> : <over>}
        {n in [<near>..<edge>] | n mod 3 <equal> <small>}
        {n in [<near>, 9..<edge>] | odd <effect>}
        {n in [1..<edge>] | odd (n + <effect>)}
        {3, 6..200}
        primes
    """,
}

UPDATES_OF_EVERY_KIND = """
    3 x <place> := <self>;
    <place> := <@self>;
    <!self> := <place>;
    [<place>, <!self>] := [<!self>, <place>];
    [<!some>, -, <place>] := [<some>, <int>, <self>];
    <place> ?:= <self>;
    exchange(<place>, <!self>);
    rotate(<!self>, <place>, <!self>);
    <place> either:= <self>;
    risky <place> +:= <some>;
    risky <place> := <some> + <place>;
    fill(<self>, <place>, <!self>);
    ours fill(<self>, <!selfseq>(*));
    ours if <!selfseq> /= [] then rotate(<!selfseq>(*)); end if;
    ours <place> := <self> either expr <!self> := <place>; yield <self>; end;
"""

UPDATES = {
    "int": """
        4 x <place> +:= <int>;
        2 x <place> -:= <int>;
        2 x <place> *:= <~int>;
        <place> <divide>:= <divisor>;
        <place> <extreme>:= <int>;
        <place> := <place> + <int>;
        <place> := <int> + <place>;
        <place> := <place> - 1;
        <place> := <place> + <effect>;
        2 x flag := (given max 0) min 1; if flag <order> <flag> then <place> +:= flag; end if;
        reads(str <near>, <place>);
        2 x <place> := (<place> * 31 + <int>) mod <divisor>;
    """,
    "real": """
        3 x <place> +:= <real>;
        <place> *:= <real>;
        <place> -:= <near>;
        <place> /:= 4;
    """,
    "bool": """
        <place> and:= <bool>;
        <place> or:= <bool>;
    """,
    "str": """
        3 x <place> +:= <~str>;
        <place> := <~str> + <place>;
        <place> := <place>(2..);
        2 x <place>(<index>) := <~str>;
        <place> := <place> + 'z';
        <place>(<index>..<small>) := <~str>;
        <!any> fromb <place>;
        <!any> frome <place>;
    """,
    "seq": """
        4 x <place> with:= <item>;
        2 x <place> +:= <~self>;
        <place> := <place> with <item>;
        <place> := <place>(1..<small>) + <place>(<small> + 2..);
        <place> := [<item>] + <place>;
        <place> := <place>(2..);
        <place> := <place>(..<small>) + <place>(<index>..);
        3 x <place>(1 + <int> mod (#<place> + 1)) := <item>;
        <place>(1..<small>) := <~self>;
        if <place> /= [] then <!item> fromb <place>; end if;
        if <place> /= [] then <!item> frome <place>; end if;
        if <place> /= [] then <place>(#<place>) := om; end if;
        <!any> fromb <place>;
        risky <place>(<near>) := <item>;
    """,
    "set": """
        5 x <place> with:= <item>;
        2 x <place> less:= <item>;
        <place> := <place> with <item>;
        <place> := <place> less <item>;
        <place> := <place> <algebra> <self>;
        4 x <place> <algebra>:= <self>;
        <place> := <self> <algebra> <place>;
        2 x if <place> /= {} then <!item> from <place>; end if;
        <!any> from <place>;
    """,
    "map": """
        6 x <place>(<key>) := <value>;
        2 x <place>(<key>) := om;
        <place> lessf:= <key>;
        <place> := <place> lessf <key>;
        <place>(<@key>) := <place>(<@key>) ? <value>;
        <place>(<key>) ?:= <value>;
        <!any> from <place>;
    """,
    "any": """
        4 x <place> := <some>;
        if is_numeric <place> then <place> +:= <near>; end if;
        if #str <place> < 40 then <place> := [<place>, {<int>}]; end if;
        if is_set <place> or is_tuple <place> then <place> with:= <some>; end if;
        risky <place> +:= <some>;
    """,
}

RELATION_UPDATES = """
    3 x <place>{<key>} with:= <value>;
    <place>{<key>} less:= <value>;
    <place>{<@key>} := <place>{<@key>} with <value>;
    <place>{<key>} := <place>{<@key>} with <value>;
    2 x <place>{<key>} := <valueset>;
    <place>{<key>} +:= <valueset>;
    <place>(<key>) := <value>;
    <place> lessf:= <key>;
"""

ACCUMULATIONS = """
    3 x <place>(<key>) +:= <~value>;
    3 x <place>(<@key>) := (<place>(<@key>) ? <=value>) + <~value>;
"""

TOTAL_STARTS = {"sum": "0", "best": "0", "seen": "{}", "tally": "{}", "list": "[]", "text": "'abc'",
                "links": "{}", "pool": "{-50..400}"}

# The body of a loop in which <x> is a member of a set.
TOTALS = """
    2 x sum +:= <int>;
    sum := <@int> - sum;
    sum +:= #seen;
    2 x best <extreme>:= <int>;
    if <bool> then best := <int>; end if;
    if sum < 9 then sum +:= <near>; end if;
    2 x seen with:= <int>;
    seen less:= <near>;
    seen less:= <x>;
    2 x pool less:= <x>;
    best <extreme>:= <@real>;
    seen +:= {<x>};
    tally(<near>) +:= 1;
    tally(<near>) +:= <@real>;
    seen <algebra>:= {<x>, <near>};
    tally(<x>) := <int>;
    tally(<near>) := <@int>;
    tally(#str <x>) +:= <int>;
    links{<near>} with:= <x>;
    list with:= <x>;
    list(<index>) := <x>;
    text(<index>) := <~str>;
    <!real> +:= <real>;
"""

HOLE_UPDATES = "4 x <place>(<index>) := <item>;"

# <n> is a counter that nothing else assigns, and <times> its limit. Each form has the tokens by
# which `quit` and `continue` can name it.
COUNTED_LOOPS = [
    *[("for <n> in [1..<times>] loop\n<body>end loop;", "for <n>")] * 4,
    ("for <n> in [<times>, <times> - 1..1] loop\n<body>end loop;", "for <n>"),
    ("(for <n> in {0..<times>} while <bool> or <n> < 2)\n<body>end;", "for <n>"),
    ("<n> := 0;\nwhile <n> < <times> loop\n<n> +:= 1;\n<body>end loop;", "while <n>"),
    ("<n> := <times>;\nuntil <n> <= 0 loop\n<n> -:= 1;\nif <n> < 0 then quit; end if;\n"
     "<body>end loop;", "until <n>"),
    ("loop init <n> := 0; doing <n> +:= 1; while <n> <= <times> step <!int> +:= 1;\n"
     "until <bool> term <!int> -:= <n>; do\n<body>end loop;", "loop init <n>"),
    ("<n> := 0;\nloop\nif (<n> +:= 1) > <times> then quit; end if;\n<body>end loop;", ""),
]

# What the methods of programs.py put together. Every dialect has these.
FORMS = {
    "assign": "<place> := <new>;",
    "show": "print(<x>);",
    "pass": "pass;",
    "return": "return <x>;",
    "if": r"if <condition> then\n<body>end if;",
    "walk": r"for <iterator> loop\n<body>end loop;",
    "call by value": "call(routine <name>, <arguments>)",
    "hidden": "3 x unstr str <x>\nours expr reads(str <x>, got); yield got; end",
    "some key": "(arb domain <place>) ? <key>",
    "if present": "if <x> /= om then <body> end if;",
    "range": """
        4 x <x> in [1..<small> + 2]
        2 x <x> in [<near>..<near>]
        <x> in {<near>..6}
        ours <x> in reverse <@intseq>
        <x> in ({1..9} - {<near>, <near>})
        <x> in [<near>, <near>..<near>]
        <x> in [<@int> mod 9 + 1, <@int> mod 8 + 2 + 9..12]
        <x> in [1..<@int> mod 7]
        <x> in [2..5] + [9, 7..1]
        <x> in [<@int> mod 9, <@int> mod 9 - 2..0]
        <x> in [#<@someseq> min 9, (#<@someseq> min 9) - 1..1]
        <x> in [4611686018427387901..4611686018427387902 + <small>]
    """,
    "branch": """
        3 x if <bool> then<block>end if;
        3 x if <bool> then<block>else<block>end if;
        if <bool> then<block>elseif <bool> then<block>else<block>end if;
        case <int> mod 4 when 0 =><block>when 1, <int> =><block>otherwise =><block>end case;
        case (<any>) of (<some>):<block>(1, 'a', om):<block>end case;
        case when <bool> =><block>when <bool> =><block>end case;
        risky assert <bool>;
        ours set_magic(not magic);
        ours print(<someseq>(*));
        ours reads('1 2 3', <!intseq>(*));
        ours set_intslash(true); print(<int> / 3); set_intslash(false);
        risky if <any> then<block>end if;
        risky if <bool> then stop <small>; end if;
    """,
    "indices": r"""
        4 x for <n> in [<first>..#<x> min 40] loop\n<body>end loop;
        for <n> in [#<x> min 40, (#<x> min 40) - 1..<first>] loop\n<body>end loop;
        risky for <n> in [<first>..<small> + 2] loop\n<body>end loop;
        <n> := <first> - 1;\nwhile (<n> +:= <first>) <= #<x> min 40 loop\n<body>end loop;
        for <n> in [<first>, <first> + 2..#<x> min 40] loop\n<body>end loop;
    """,
    "search": r"""
        3 x if exists <iterator> then\n<body>end if;
        if not forall <iterator> then\n<body>end if;
        <n> := 0;\nwhile (<n> +:= 1) < 5 and (exists <iterator>) loop\n<body>end loop;
    """,
    "labelled": r"<n> := 0;\n<again>: <n> +:= 1;\n<body>if <n> < 3 then goto <again>; end if;"
                r"\n<done>: pass;",
    "tangled": r"<n> := 0;\nif <bool> then goto <done>; end if;\n<again>: pass;\n<body>"
               r"<done>: if (<n> +:= 1) < 3 then goto <again>; end if;",
    "count down": "fuel - 1",
    "has fuel": "fuel > 0",
}

# How a value that starts empty is built up.
GROWTH = {
    "seq": "6 x <place> with:= <element>;\n<place> +:= [<item>];\n<place>(#<place> + 1) := <item>;",
    "set": "9 x <place> with:= <element>;\n<place> +:= {<item>};",
    "map": "<place>(<key>) := <value>;",
    "str": "<place> +:= <~str>;",
    "int": "<place> +:= <int>;\n<place> <extreme>:= <int>;",
}

# The one use that is made of a collection <x>, besides a walk.
USES = """
    5 x print(#<x>);
    print(<x>);
    2 x print(<item> <within> <x>);
    print(<x> <equal> <self>);
    <!self> := <x>;
"""

# Keys that take some work, and may read state, by their type.
COMPUTED_KEYS = {
    "int": "<@int>\n(<@int> + 1)\n<@pair>(1)\n#(<@intseq>(2..))\n<=int>",
    "str": "<=str>\n<@str>(1..2)\nours ('abca.'('a.'))\nours [<@str> + 'a.'](1)('a.')",
    "bool": "<=bool>\n(odd <@int>)",
    "record": "[<@int>, <@int>]\n<@self>",
}

# An update that names its place twice. <twin> is usually written as <place> is.
SPELLED_OUT = r"""
    3 x <place> := <twin> + <~self>;
    <place> := <~self> + <twin>;
    risky <place> := <some> + <twin>;
    <place> := <twin> + expr <!int> +:= <effect>; yield <=self>; end;
    2 x part := <twin>;\npart +:= <~self>;<block><place> := part;
    ours part := <twin>;\npart +:= <~self>;\nset_magic(<bool>);\n<place> := part;
    part := <twin>;\nif <bool> then part +:= <~self>; <place> := part; end if;\nprint(part);
"""

# Many tests of one value against constants: the head, each arm, and the end.
CHAINS = [
    ("case <x>\n", "when <constant> => <place> := <n>;\n", "end case;"),
    ("case <x>\n", "when <constant> => <place> +:= <n>;\n",
     "otherwise => <place> := 0;\nend case;"),
    ("case <x>\n", "when <constant> => <place> := <n>; chosen := <constant>;\n",
     "otherwise => chosen := 0;\nend case; print(chosen);"),
    ("if false then pass;\n", "elseif <x> = <constant> then <place> := <n>;\n", "end if;"),
]
