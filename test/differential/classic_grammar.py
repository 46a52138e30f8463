"""The forms of classic SETL, in the notation of grammar.py. Tuples have the brackets ⟨ ⟩."""

SHORTHANDS = {
    "index": ["1", "1", "2", "3", "7", "(<int> mod 9 + 1)"],
    "small": ["0", "1", "2", "3", "(<int> mod 5)"],
    "near": ["0", "1", "5", "(-3)", "(<int> // 12)", "(<int> mod 8)"],
    "divisor": ["2", "3", "7", "(-1)", "(-4)", "1000000007", "4611686018427387904",
                "(1 + abs <int>)"],
    "order": ["lt", "le", "gt", "ge", "eq", "ne"],
    "equal": ["eq", "ne"],
    "within": ["∈", "∈", "∉"],
    "extreme": ["max", "min"],
    "algebra": ["+", "-", "*", "//"],
    "divide": ["/", "//", "mod"],
    "token": ["integer", "real", "cstring", "set", "tuple", "boolean", "bstring"],
    "pattern": ["int .", "(int . and . gt 2)", "{| int .}", "⟨| int ., int .⟩", "[| . lt 9]",
                "{x | x ne 1}", "(⟨| cstring .⟩ + [| int .])", "((#.) gt 1 or real .)",
                "[x(i) | x ne i]", "(not set .)", "{⟨a | int ., b | b ge a⟩}"],
}

GENERIC_ROUTINES = {
    "either": "definef a either. b; return if (type a) eq integer then a else b; end;",
    "halved": "definef halved(a); return a / 2; end;",
    "exchange": "define exchange(a, b); ⟨a, b⟩ = ⟨b, a⟩; end;",
    "joined": "definef joined(a, b); return ((a as setlkind) + (b as setlkind)) as metres; end;",
}

BOUNDED = {"int": "(<self> // <divisor> // (2 exp 65))", "str": "<self>(1:9)", "real": "<self>",
           "seq": "<self>(1:5)", "set": "(<self> * <=self>)"}

TESTS = {
    "int": "3 x (<x> <order> <int>)\n((<x> // 2) <equal> 0)\n(<x> <within> <intset>)",
    "real": "(<x> <order> <real>)",
    "bool": "<x>",
    "seq": "(#<x> <order> <small>)\n(<x> <equal> nult)",
    "set": "(#<x> <order> <small>)\n(<x> <equal> nl)\n(<item> <within> <x>)",
    "any": "3 x (<x> <equal> <self>)\n((type <x>) <equal> <token>)\n(<x> <equal> om)",
}

OF_EVERY_KIND = """
    2 x (if <bool> then <self> else <self>)
    3 x <call>
    2 x (if <@selfseq>(<index>) is held ne om then held else <self>)
    2 x (if <@selfmap>(<somekey>) is held ne om then held else <self>)
    (if <@selfset> eq nl then <self> else arb <@selfset>)
    (if <@selfseq> eq nult then <self> else hd <@selfseq>)
    2 x <field>
    (<self> is <!self>)
    (<self> either. <self>)
    (<self> as metres as setlkind)
    (ifx (<bool>)? (= <self>) (= <self>); end ifx)
    risky <@selfseq>(<near>)
    risky <@any>
"""

EXPRESSIONS = {
    "int": """
        5 x (<int> + <int>)
        3 x (<int> - <int>)
        3 x (<int> * <~int>)
        4 x (<int> <divide> <divisor>)
        (<~int> * <~int> <divide> <divisor>)
        risky (<int> <divide> <int>)
        (<int> <extreme> <int>)
        (-<int>)
        (abs <int>)
        (<~int> exp <small>)
        2 x (#<someset>)
        (#<someseq>)
        (#<str>)
        (#{<some> : <over>})
        (#{<last> : <over>})
        (#⟨<int> : <over>⟩)
        (#(pow (<intset> * {1, 2, 3})))
        (#<@tripleset>{<int>, <int>})
        (-<pair>)
        (*<triple>)
        (if [+: <over>] (<int>) is held eq om then 0 else held)
        ([<extreme>: 1 ≤ n ≤ 4] (n * <int>))
    """,
    "real": """
        2 x (<real> + <real>)
        (<real> - <near>)
        2 x (<real> * <real>)
        (<real> / 3.0)
        (<real> <extreme> <real>)
        (-<real>)
        (abs <real>)
        (<real> exp 2)
        (float. (<int> // 1000))
    """,
    "bool": """
        4 x (<int> <order> <int>)
        (<real> <order> <real>)
        (<str> <order> <str>)
        2 x (<some> <equal> <some>)
        (<bool> and <bool>)
        (<bool> or <bool>)
        (<bool> implies <bool>)
        (not <bool>)
        (not <bool> eq <bool>)
        2 x (<some> <within> <someset>)
        (<some> <within> <@somerel>{<somekey>})
        (<int> <within> <@tripleset>{<int>, <int>})
        (<intset> incs <intset>)
        2 x (∃<such>)
        (∀<such>)
        (∃{found} ∈ <intset> | found gt <int>)
        (1 ≤ ∃n ≤ <small>, ∀m ∈ <intset> | m ne n)
        (<@any> | <pattern>)
        2 x (<@some> | <pattern>)
        (<@intseq> | [| (. / <@int>) gt 0])
        (<@some> | (halved(.) gt 1))
        (<@some> | ((halved)(.) gt 1))
    """,
    "str": """
        3 x (<str> + <~str>)
        <str>(<index>:<small>)
        <str>(<index>:)
        (str. <~int>)
    """,
    "seq": """
        2 x ⟨<item>, <item>⟩
        3 x ⟨<item> : <over>⟩
        ⟨<item> : <small> ≥ n > 0⟩
        2 x (<self> + <~self>)
        risky (<self> with <item>)
        <self>(<index>:)
        <self>(<index>:<small>)
        (if <@self> eq nult then <@self> else tl <@self>)
    """,
    "set": """
        2 x {<item>, <item>}
        3 x {<element> : <over>}
        2 x {<filter>}
        4 x (<self> <algebra> <self>)
        (<self> with <item>)
        (<self> less <item>)
        2 x <@itemrel>{<somekey>}
        <@itemrel>[<somekeyset>]
    """,
    "map": """
        {⟨<key>, <value>⟩}
        (<self> lesf <key>)
        {⟨k, <value>⟩ : k ∈ <~keyset>}
    """,
    "record": "<fields>",
    "maybe": """
        3 x <item>
        om
        <@itemseq>(<index>)
        <@itemmap>(<somekey>)
        (arb <itemset>)
    """,
    "any": """
        6 x <some>
        3 x <int>
        om
        (<int> as metres)
        (1011b and 0110b)
        (not 101b)
        2 x <@tripleset>(<int>, <int>)
        <@tripleset>[<intset>, <intset>]
        ([+: <over>] (<int>))
    """,
}

PLAIN = {
    "int": """
        4 x (<int> + <int>)
        2 x (<int> - <int>)
        2 x (<int> * <=int>)
        3 x (<int> <divide> <divisor>)
        (<int> <extreme> <int>)
        (-<int>)
        (abs <int>)
        (#<@intseq>)
        (if <@intseq> eq nult then 0 else <@intseq>(<int> mod #<@intseq> + 1))
        <field>
        <call>
    """,
}

OF_INTEGERS = {
    "set": """
        2 x {<near> ≤ n ≤ <near>}
        <@tripleset>{<int>, <int>}
    """,
}

UPDATES_OF_EVERY_KIND = """
    3 x <place> = <self>;
    <!self> = <place>;
    ⟨<place>, <!self>⟩ = ⟨<!self>, <place>⟩;
    ⟨<!some>, -, <place>⟩ = ⟨<some>, <int>, <self>⟩;
    (if <bool> then <place> else <!self>) = <self>;
    chosen = exchange; chosen(<place>, <!self>);
    exchange(<place>, <!self>);
"""

UPDATES = {
    "int": """
        4 x <place> = <place> + <int>;
        <place> = <place> * <~int>;
        2 x <place> = <place> * 31 + <int> // <divisor>;
        <!tripleset>(<int>, <int>) = <place>;
    """,
    "real": "3 x <place> = <place> + <real>;",
    "str": """
        2 x <place> = <place> + <~str>;
        risky <place>(<index>:<small>) = <~str>;
    """,
    "seq": """
        3 x <place>(#<place> + 1) = <item>;
        2 x <place> = <place> + <~self>;
        2 x <place>(<int> mod (#<place> + 1) + 1) = <item>;
        <place> = <place>(2:);
        <place>(1:<small>) = <~self>;
    """,
    "set": """
        5 x <item> in <place>;
        2 x <item> out <place>;
        3 x <place> = <place> <algebra> <self>;
        <place> = <place> with <item>;
        <place> = <place> less <item>;
        2 x if <place> ne nl then <!item> from <place>; end if;
        <!any> from <place>;
    """,
    "map": """
        5 x <place>(<key>) = <value>;
        <place>(<key>) = om;
        <place> = <place> lesf <key>;
    """,
    "any": """
        3 x <place> = <some>;
        <!tripleset>{<int>, <int>} = <intset>;
        <place> = {⟨1, 2, {1 ≤ n ≤ 40}⟩}; <int> in <place>(1, 2); <int> out <place>(1, 2);
        <place> = {⟨1, 2, <intset>⟩}; <place>(1, 2) = <place>(1, 2) with <int>;
    """,
}

RELATION_UPDATES = """
    3 x <value> in <place>{<key>};
    <place>{<key>} = <place>{<key>} with <value>;
    <place>{<key>} = <valueset>;
    <place>(<key>) = <value>;
"""

ACCUMULATIONS = """
    if <place>(<@key>) ne om then <place>(<@key>) = <place>(<@key>) + <~value>; end if;
"""

HOLE_UPDATES = "2 x <place>(<index>) = <item>;"

COUNTED_LOOPS = [
    *[("(1 ≤ ∀<n> ≤ <times>)\n<body>end;", "∀<n>")] * 3,
    ("(<times> ≥ ∀<n> > 0)\n<body>end;", "∀<n>"),
    ("<n> = 0;\n(while <n> lt <times> doing <n> = <n> + 1)\n<body>end;", "while <n>"),
]

# `else if` would go on with the chain, so another statement stands between them.
FORMS = {
    "assign": "<place> = <new>;",
    "show": "print <x>;",
    "pass": "idle = 0;",
    "return": "return <x>;",
    "if": r"if <condition> then\n<body>end if;",
    "walk": r"(∀<iterator>)\n<body>end;",
    "call by value": "(<name> is chosen)(<arguments>)",
    "hidden": "unstr. str. (<x>)",
    "some key": "if <place> eq nl then <key> else hd arb <place>",
    "if present": "if <x> ne om then <body> end if;",
    "range": "<x> ∈ ⟨n : <near> ≤ n ≤ <near>⟩\n<x> ∈ {1 ≤ n ≤ <small> + 2}",
    "branch": r"""
        2 x if <bool> then<block>end if;
        2 x if <bool> then<block>else idle = 0;<block>end if;
        if <bool> then<block>else if <bool> then<block>end if;
        iff (<bool>)? (<bool>)? (<block>) (<block>) quit; end iff;
        iff (<block>)+ (<bool>)? (<block>) quit; end iff;
        ⟨'+', metres, metres, joined⟩ in alias2; vardef(t); print 1 as metres + (<int> as metres);
        risky if <bool> then exit; end if;
    """,
    "indices": r"""
        3 x (<first> ≤ ∀<n> ≤ #<x> min 40)\n<body>end;
        ((#<x> min 40) ≥ ∀<n> ≥ <first>)\n<body>end;
        (∀each(<n>) ∈ <x> | <n> ge <first>)\n<body>end;
    """,
    "search": r"if ∃<iterator> then\n<body>end if;",
    "labelled": r"<n> = 0;\n<again>: <n> = <n> + 1;\n<body>if <n> lt 3 then go to <again>; end if;"
                r"\n<done>: idle = 0;",
    "tangled": r"<n> = 0;\nif <bool> then go to <done>; end if;\n<again>: idle = 0;\n<body>"
               r"<done>: <n> = <n> + 1; if <n> lt 3 then go to <again>; end if;",
    "count down": "fuel - 1",
    "has fuel": "fuel gt 0",
}

CHAINS = [
    ("if false then idle = 0;\n", "else if <x> eq <constant> then <place> = <n>;\n", "end if;"),
]

GROWTH = {
    "seq": "<place> = <place> with <item>;\n<place>(#<place> + 1) = <item>;",
    "set": "3 x <element> in <place>;\n<place> = <place> with <element>;",
    "map": "<place>(<key>) = <value>;",
    "int": "<place> = <place> + <int>;",
}

USES = """
    2 x print #<x>;
    2 x print <x>;
    print <item> <within> <x>;
"""
