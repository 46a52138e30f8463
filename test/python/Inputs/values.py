"""Values in both directions, and those that cannot cross."""

import array
import collections
import copy
import ctypes
import enum
import fractions
import math
import pickle
import random
import unittest

import numpy
import setl
from support import Case


def same(value):
    return setl.eval("[x, 0]", x=value)[0]


def random_value(draw, depth):
    """One that comes back as it goes in."""
    choice = draw.randrange(8 if depth else 5)
    if choice < 5:
        return [draw.randrange(2, 70),
                draw.choice([-1, 1]) * (2 + draw.getrandbits(draw.randrange(130))),
                draw.random() * 10.0 ** draw.randrange(-300, 1), "aé\0z" * draw.randrange(4),
                draw.random() < 0.5][choice]
    size = draw.choice([0, 1, 2, 3, 9, 40]) if depth == 1 else draw.randrange(4)
    if choice == 7:
        return frozenset((draw.randrange(2, 30), random_value(draw, 0)) for _ in range(size))
    return (tuple, frozenset)[choice - 5](random_value(draw, depth - 1) for _ in range(size))


class Crossing(Case):
    def test_scalars_keep_their_type_and_value(self):
        edges = [sign * 2 ** bits + step for bits in (27, 31, 62, 63, 64, 20000)
                 for sign in (1, -1) for step in (-1, 0)]
        for value in [*edges, 0, True, False, None, 1.0, 5e-324, math.inf, "", "seven77", "Zürich",
                      "a\0b", "\udcff", "x" * 100000]:
            self.assertTrue(same(value) == value and type(same(value)) is type(value))
        self.assertEqual(math.copysign(1, same(-0.0)), -1)
        self.assertTrue(math.isnan(same(math.nan)))

    def test_strings_are_bytes(self):
        self.assertEqual(setl.eval("[#a, #b, a = c]", a="é", b=b"\xff", c=bytearray(b"\xc3\xa9")),
                         (2, 1, True))
        self.assertEqual(same(b"\xff"), "\udcff")

    def test_containers(self):
        self.assertEqual(same([1, [2.5, "a"], set(), {3: {4}}]),
                         (1, (2.5, "a"), frozenset(), {(3, frozenset({4}))}))
        self.assertIs(type(same({1})), frozenset)
        self.assertEqual(same([None, 1, None]), (None, 1))
        self.assertEqual(same([*range(20), "x", None]), (*range(20), "x"))
        self.assertEqual(setl.eval("[f('a'), f(1, 2), g{1}]", f={"a": 1, (1, 2): 3},
                                   g={(1, 2), (1, 3)}), (1, 3, {2, 3}))

    def test_random_values(self):
        draw = random.Random(1)
        for _ in range(1500):
            value = random_value(draw, 3)
            self.assertEqual(same(value), value)

    def test_large_values(self):
        pairs = {(i * 7919 % 5003, i) for i in range(30000)}
        named = {(f"node number {a}", f"node number {b}") for a, b in pairs}
        for value in pairs, named, named | {1, ("a",), ("a", 1, 2)}, tuple(range(30000)):
            self.assertEqual(same(value), value)
        self.assertIn(("a",), same(frozenset({*((name, None) for name in "abc"), *named})))
        for key in int, str, "a long key {}".format, lambda n: n << 30, lambda n: (n, n << 40, "a"):
            table = {key(n): n / 2 for n in range(9000)}
            changed = setl.eval("f(k) := om; f(-1) := f(j); f", f=table, k=key(3), j=key(8))
            table[-1] = table.pop(key(3)) + 2.5
            self.assertEqual(dict(changed), table)
        self.assertRaisesRegex(setl.Fault, "two keys", same, {"a": 1, b"a": 2})
        records = tuple({"name": n, "a longer key": [n] * 9} for n in range(9))
        self.assertEqual(setl.eval("r(1).name := 9; [x.name : x in r]", r=records),
                         (9, *range(1, 9)))
        self.assertEqual(setl.eval("t(1) +:= '!'; t(..2)", t=["equal strings"] * 2000),
                         ("equal strings!", "equal strings"))
        self.assertEqual(setl.eval("g := s; g{-1} := {1}; g", s=pairs), pairs | {(-1, 1)})

    def test_other_types(self):
        point = collections.namedtuple("point", "x y")
        self.assertEqual(
            same([point(1, 2), enum.IntEnum("colour", "red").red, range(2), collections.deque([1]),
                  {1: [2]}.items(), {1: 2}.keys(), {1: 2}.values(), collections.Counter("aa"),
                  collections.ChainMap({1: 2}), array.array("h", [-1]), (ctypes.c_double * 1)(2)]),
            ((1, 2), 1, (0, 1), (1,), {(1, (2,))}, {1}, (2,), {("a", 2)}, {(1, 2)}, (-1,), (2.0,)))

    def test_arrays(self):
        def as_tuples(value):
            return tuple(map(as_tuples, value)) if isinstance(value, (list, tuple)) else value
        square = numpy.arange(-50, 50).reshape(10, 10)
        for kind in "int8 uint8 int32 int64 uint64 float16 float32 float64 bool >i4 U3 O".split():
            typed = square.astype(kind)
            for part in typed, typed.T, typed[3], typed[::-2, 1], typed[:0], typed[:, :2]:
                self.assertEqual(repr(same(part)), repr(as_tuples(part.tolist())))
        scalars = [numpy.int64(3), numpy.float32(0.5), numpy.True_, numpy.array(4)]
        self.assertEqual(repr(same(scalars)), "(3, 0.5, True, 4)")
        self.assertEqual(same(square.ravel() << 56), tuple(n << 56 for n in range(-50, 50)))
        self.assertEqual(same(numpy.ma.array([1, 2, 3], mask=[0, 1, 0])), (1, None, 3))

    def test_a_result_may_nest_without_limit(self):
        chain, length = setl.eval("t := []; for i in [1..100000] loop t := [i, t]; end loop; t"), 0
        while chain:
            chain, length = chain[1], length + 1
        self.assertEqual(length, 100000)


class Refusals(Case):
    def refuses(self, value, error, message):
        with self.assertRaises(error) as caught:
            same(value)
        self.assertIn(message, str(caught.exception))

    def test_the_place_is_named(self):
        self.refuses([1, {"k": [object()]}], TypeError, "x[1]['k'][0] is of type object")
        self.refuses([{1, None}], ValueError, "a member of x[0] is None")
        self.refuses({(1, 2j)}, TypeError, "(a member of x)[1] is of type complex")
        self.refuses({None: 1}, ValueError, "a key of x is None")
        self.refuses({"a": None}, ValueError, "x['a'] is None")
        self.refuses({setl.Value(None)}, ValueError, "a member of x is None")
        self.refuses(collections.deque(["\ud800"]), ValueError, "x[0] has a lone surrogate")
        self.refuses(iter([]), TypeError, "make a list")
        for value in (fractions.Fraction(1, 2), numpy.datetime64("2020"), numpy.array([1j]), len,
                      numpy.array(["2020"], "M8[ns]"), numpy.timedelta64(1),
                      memoryview(b"a").cast("c")):
            self.refuses([value], TypeError, "x[0] is of type")

    def test_cycles(self):
        inner = {"next": [0]}
        inner["next"].append(inner)
        self.refuses([inner], ValueError, "x[0]['next'][1] is x[0] again")
        ring = collections.deque()
        ring.append(ring)
        self.refuses(ring, ValueError, "x[0] is x again")
        deep = []
        for _ in range(5000):
            deep = [deep]
        self.refuses(deep, ValueError, "nests too deeply")

    def test_nothing_is_lost_on_the_way_back(self):
        self.assertRaisesRegex(ValueError, "only SETL tells", setl.eval,
                               "[newat, {1, true}, newat]")
        self.assertRaises(RecursionError, setl.eval,
                          "t := []; for i in [1..200000] loop t := [t]; end loop; {t}")

    def test_an_adapter_may_empty_its_container(self):
        class Vandal:
            def __index__(self):
                items.clear()
                return 7
        items = ["a string that only the list holds " * 20, Vandal(), 3]
        self.assertEqual(same(items), ("a string that only the list holds " * 20, 7))


class Handles(Case):
    def test_a_value_stays_in_setl(self):
        value = setl.Value({1, 2, 3})
        self.assertEqual((len(value), 2 in value, 4 in value, sorted(value)),
                         (3, True, False, [1, 2, 3]))
        self.assertEqual((str(value), value.type), ("{1 2 3}", "SET"))
        self.assertEqual(setl.eval("s with:= 4; s", s=value), {1, 2, 3, 4})
        self.assertEqual(same([value]), ({1, 2, 3},))
        self.assertEqual({value, setl.Value({3, 2, 1}), copy.deepcopy(value),
                          pickle.loads(pickle.dumps(value))}, {value})
        self.assertEqual([bool(setl.Value(x)) for x in (0, 1, [], None)],
                         [False, True, False, False])
        self.assertRaises(TypeError, len, setl.Value(1))

    def test_atoms_and_routines_come_back_as_values(self):
        first, both = setl.eval("a := newat; [a, {a, newat}]")
        self.assertTrue(first in both and len(both) == 2 and first.type == "ATOM")
        self.assertRaises(TypeError, pickle.dumps, first)
        add_two, add_three = (setl.eval("lambda(x) => x + k", k=k) for k in (2, 3))
        self.assertEqual((add_two(1), add_three(1), setl.eval("f(5)", f=add_two)), (3, 4, 7))


unittest.main()
