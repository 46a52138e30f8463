"""Turns objects of other types into the built-in ones that the C half encodes."""

import operator
from collections import UserString
from collections.abc import Mapping, Sequence, Set, ValuesView
from typing import Any, Callable

Adapter = Callable[[Any], Any]
NUMBER_FORMATS = frozenset("bhilqnBHILQNfd?")
MOST_TYPES = 1000


def refused(value: Any) -> Any:
    return NotImplemented


def from_buffer(value: Any) -> Any:
    try:
        return memoryview(value)
    except TypeError:
        return NotImplemented


def from_array(array: Any) -> Any:
    """For NumPy and whatever follows it, such as a pandas Series or a tensor."""
    if hasattr(array, "_mask"):  # a masked array's buffer has the hidden numbers
        return array.tolist()
    array = array.__array__()
    if array.dtype.kind in "mMc":
        return NotImplemented
    if array.dtype.isnative and array.dtype.char in NUMBER_FORMATS:
        return memoryview(array)
    return array.astype(float) if array.dtype.kind == "f" else array.tolist()


def for_numpy_scalar(kind: type) -> Adapter:
    """A date's buffer would pass for eight small numbers."""
    bases = {base.__name__ for base in kind.__mro__}
    if "timedelta64" in bases or bases.isdisjoint({"integer", "floating", "bool_", "bool", "void"}):
        return refused
    if "void" in bases:
        return operator.methodcaller("tolist")
    return int if "integer" in bases else float if "floating" in bases else bool


def adapter_for(kind: type) -> Adapter:
    if any((base.__module__, base.__name__) == ("numpy", "generic") for base in kind.__mro__):
        return for_numpy_scalar(kind)
    if issubclass(kind, (bytearray, UserString)):
        return bytes if issubclass(kind, bytearray) else str
    if hasattr(kind, "__array__"):
        return from_array
    if hasattr(kind, "__index__"):
        return operator.index
    if issubclass(kind, Set):
        return Members
    if issubclass(kind, Mapping):
        return dict
    if issubclass(kind, (Sequence, ValuesView)) and not hasattr(kind, "buffer_info"):
        return list
    return from_buffer


class Members(frozenset[Any]):
    """A set of what any iterable has, even if Python cannot hash it, as in `dict.items()`."""

    source: Any

    def __new__(cls, source: Any) -> "Members":
        members = super().__new__(cls)
        members.source = source
        return members

    def __iter__(self) -> Any:
        return iter(self.source)


class Adapters(dict[type, Adapter]):
    """An adapter gives NotImplemented for what has no SETL value."""

    def __missing__(self, kind: type) -> Adapter:
        if len(self) > MOST_TYPES:
            self.clear()
        adapter = self[kind] = adapter_for(kind)
        return adapter
