"""The types that the generator keeps track of, and literals of each that favour the edges."""

from random import Random
from typing import NamedTuple


class Type(NamedTuple):
    kind: str
    of: tuple["Type", ...] = ()

    @property
    def item(self) -> "Type":
        """What iterating over a value of this type yields."""
        return {"str": self, "map": Type("record", self.of)}.get(self.kind) or self.of[0]

    @property
    def is_collection(self) -> bool:
        return self.kind in ("seq", "set", "map", "str")

    @property
    def may_be_om(self) -> bool:
        return self.kind in ("any", "maybe")


INT, REAL, BOOL, STR, ANY = map(Type, ["int", "real", "bool", "str", "any"])


def seq(item: Type) -> Type:
    return Type("seq", (item,))


def set_of(item: Type) -> Type:
    return Type("set", (item,))


def map_of(key: Type, value: Type) -> Type:
    return Type("map", (key, value))


def record(*fields: Type) -> Type:
    return Type("record", fields)


def maybe(present: Type) -> Type:
    return Type("maybe", (present,))


PAIR, TRIPLE = record(INT, INT), record(INT, INT, INT)
KEYS = [INT, INT, INT, STR, PAIR, PAIR, TRIPLE, set_of(INT), seq(INT), record(STR, INT), BOOL]
NUMERIC = [INT, REAL, seq(INT), seq(INT), seq(REAL), seq(seq(INT)), seq(seq(REAL)), set_of(INT),
           seq(set_of(INT)), seq(PAIR), PAIR, record(REAL, INT), map_of(INT, INT),
           seq(BOOL), set_of(INT)]


def random_type(random: Random, depth: int = 2) -> Type:
    """A type whose values are never om."""
    if depth == 0 or random.random() < 0.25:
        return random.choice([INT, INT, INT, REAL, STR, BOOL])
    inner, key = random_type(random, depth - 1), random.choice(KEYS)
    return random.choice([
        seq(inner), seq(inner), seq(INT), seq(REAL), seq(maybe(inner)), set_of(key), set_of(key),
        set_of(INT), set_of(STR), set_of(inner), map_of(key, inner), map_of(key, inner),
        set_of(record(key, inner)), record(inner, random_type(random, depth - 1)), PAIR,
    ])


MASK_EDGES = [-65, -33, -32, -31, -1, 0, 26, 27, 28, 58, 59, 60, 61, 63, 64, 100, 200, 511, 512]
EDGE_BITS = [7, 8, 15, 16, 17, 18, 27, 28, 31, 32, 53, 61, 62, 62, 63, 63, 64, 128]
REALS = """0.0 (-0.0) 1.0 (-1.0) 0.5 0.1 2.5 3.0 (-7.25) 1.0e15 9007199254740992.0 4.7e18 9.3e18
    5.8e-39 5.9e-39 2.9e-39 3.4e38 6.8e38 6.9e38 (-6.9e38) 1.0e300 1.0e-300""".split()
CHARACTERS = "@AZ[`abcxyz{0 "
WORDS = ["", "ab", "abc", "a b", "abcdef", "abcdefg", "abcdefgh", "abcdefgi", "it''s", "12", "-7",
         "the quick brown fox jumps over the lazy dog"]
EMPTY = {"int": "1", "real": "1.5", "bool": "true", "str": "''", "seq": "[]", "set": "{}",
         "map": "{}", "any": "om", "maybe": "om"}


def simplest(kind: Type) -> str:
    return EMPTY.get(kind.kind) or f"[{', '.join(map(simplest, kind.of))}]"


def integer(random: Random) -> int:
    choice = random.random()
    if choice < 0.6:
        return random.randint(-2, 9)
    if choice < 0.8:
        return random.choice(MASK_EDGES)
    return random.choice([1, 1, -1]) * (1 << random.choice(EDGE_BITS)) + random.randint(-2, 1)


def bracketed(number: int) -> str:
    return f"({number})" if number < 0 else str(number)


def large_collection(random: Random, kind: Type) -> str:
    """A former with enough members to need a bitset or a table."""
    def item(of: Type) -> str:
        match of.kind:
            case "int":
                return random.choice(["n", "n - 40", "n * 3", "n * 7919", "n mod 7",
                                      "n * (2 ** 56)"])
            case "real":
                return "n / 4.0"
            case "str":
                return random.choice(["str n", "char (60 + (n mod 66))", "'number ' + n"])
            case "record":
                return f"[{', '.join(map(item, of.of))}]"
            case "seq" | "set":
                return ("[%s]" if of.kind == "seq" else "{%s}") % item(of.item)
        return literal(random, of, 0)

    if kind.kind == "map":
        keys = large_collection(random, set_of(kind.of[0]))
        return f"{{[k, {literal(random, kind.of[1], 0)}] : k in {keys}}}"
    former = f"{item(kind.item)} : n in [1..{random.choice([8, 9, 17, 33, 70, 150])}]"
    return f"[{former}]" if kind.kind == "seq" else f"{{{former}}}"


def literal(random: Random, kind: Type, depth: int = 2) -> str:
    match kind.kind:
        case "int":
            return bracketed(integer(random))
        case "real":
            return random.choice(REALS)
        case "bool":
            return random.choice(["true", "false"])
        case "str":
            return f"'{random.choice(random.choice([CHARACTERS, WORDS]))}'"
        case "any" | "maybe":
            present = kind.of[0] if kind.of else random_type(random, 1)
            return "om" if random.random() < 0.25 else literal(random, present, depth - 1)
        case "record":
            return f"[{', '.join(literal(random, field, depth - 1) for field in kind.of)}]"
    if depth == 2 and random.random() < 0.12:
        return large_collection(random, kind)
    count = random.choice([0, 1, 2, *[3, 4, 5, 6] * 3] if depth == 2 else [0, 1, 2, 2, 3])
    if kind.kind == "map":
        keys = dict.fromkeys(literal(random, kind.of[0], 0) for _ in range(count))
        items = [f"[{key}, {literal(random, kind.of[1], depth - 1)}]" for key in keys]
    else:
        items = [literal(random, kind.item, depth - 1) for _ in range(count)]
    return ("[%s]" if kind.kind == "seq" else "{%s}") % ", ".join(items)
