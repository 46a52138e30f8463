"""Values that stay on the SETL side, and routines, which are values too."""

import os
from typing import Any, Iterator, NamedTuple

from . import _core, _output
from ._adapters import Adapters
from ._errors import failure, refusal, text_of

ALL = (1 << 64) - 1


class Value(_core.Handle):
    """A SETL value that is converted once, and then passed to any routine at no cost.

    It never changes. `len`, `in`, `==`, `hash` and `str` work on it where it is. What Python has no
    type for, such as an atom, always comes back as one of these.
    """

    def __new__(cls, value: Any) -> "Value":
        return operations["identity"]._invoke((value,), ALL)[0]

    @property
    def type(self) -> str:
        """As SETL's `type` gives it: 'SET', 'TUPLE', 'INTEGER' and so on."""
        return operations["type"](self)

    def to_python(self) -> Any:
        """The value as a routine would have returned it."""
        return operations["identity"](self)

    def _is_collection(self) -> bool:
        return self.type in ("SET", "TUPLE", "STRING")

    def _need_collection(self) -> None:
        if not self._is_collection():
            raise TypeError(f"{self!r} is not a set, a tuple or a string")

    def __len__(self) -> int:
        self._need_collection()
        return operations["size"](self)

    def __bool__(self) -> bool:
        if self._is_collection():
            return len(self) > 0
        plain = self.to_python()
        return isinstance(plain, Value) or bool(plain)

    def __contains__(self, member: Any) -> bool:
        self._need_collection()
        return operations["contains"](self, member)

    def __iter__(self) -> Iterator[Any]:
        self._need_collection()
        return iter(self.to_python())

    def __eq__(self, other: object) -> bool:
        return operations["same"](self, other) if isinstance(other, Value) else NotImplemented

    def __hash__(self) -> int:
        return operations["hash"](self)

    def __str__(self) -> str:
        return operations["text"](self)

    def __repr__(self) -> str:
        return f"<setl.Value {operations['brief'](self)}>"

    def __copy__(self) -> "Value":
        return self

    def __deepcopy__(self, memo: Any) -> "Value":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        plain = self.to_python()
        if isinstance(plain, Value):
            raise TypeError(f"cannot pickle {self!r}, which has a meaning only in this process")
        return Value, (plain,)


class Parameter(NamedTuple):
    name: str
    mode: str = ""  # or "rw" or "wr"
    gathers: bool = False


class Routine(Value, _core.Callable):
    """A SETL routine or closure, which is called like a function.

    If it has `rw` or `wr` parameters, a call gives a tuple: its result, and then their new values.
    A `wr` parameter takes no argument. An `rw` argument that is a `Value` comes back as one.
    """

    _home: Any = None  # the module that offers it

    def keep(self, /, *arguments: Any, **named: Any) -> Any:
        """Calls the routine, and gives what it returns as a `Value`, with no conversion."""
        return self._call(arguments, named, ALL)

    def __getattr__(self, name: str) -> Any:
        """One that came back as a value has only its record to go by."""
        if name == "__signature__":
            return self._signature()
        if name not in ("__name__", "__qualname__", "_parameters"):
            raise AttributeError(f"a SETL routine has no attribute {name!r}")
        title, arity, is_variadic, copy_back = self._record()
        self.__name__ = self.__qualname__ = text_of(title)
        self._parameters = [
            Parameter(f"argument_{at + 1}", "rw" if copy_back >> at & 1 else "", at == arity)
            for at in range(arity + is_variadic)]
        return vars(self)[name]

    def _signature(self) -> Any:
        from inspect import Parameter as Shown, Signature
        return Signature([Shown(name, Shown.VAR_POSITIONAL if gathers else
                                Shown.POSITIONAL_OR_KEYWORD)
                          for name, mode, gathers in self._parameters if mode != "wr" or gathers])

    def _argument_name(self, index: int) -> str:
        last = len(self._parameters) - 1
        if index < last or (last >= 0 and not self._parameters[last].gathers):
            return self._parameters[index].name
        return f"{self._parameters[last].name}[{index - last}]"

    def _bind(self, arguments: tuple[Any, ...], named: dict[str, Any]) -> list[Any]:
        """What each of the routine's parameters is given."""
        left, named = list(reversed(arguments)), dict(named)
        bound: list[Any] = []
        for name, mode, gathers in self._parameters:
            if gathers:
                bound += reversed(left)
                left = []
            elif mode == "wr":
                bound.append(None)
            elif left and name in named:
                raise TypeError(f"{self.__name__}() got multiple values for argument {name!r}")
            elif left or name in named:
                bound.append(left.pop() if left else named.pop(name))
            elif not named.keys() - {each.name for each in self._parameters}:
                raise TypeError(f"{self.__name__}() is missing its argument {name!r}")
        if named:
            raise TypeError(f"{self.__name__}() got an unexpected keyword argument {min(named)!r}")
        if left:
            count = len(arguments) - len(left)
            raise TypeError(f"{self.__name__}{self._signature()} takes {count} "
                            f"argument{'s' * (count != 1)}, but was given {len(arguments)}")
        return bound

    def _call(self, arguments: tuple[Any, ...], named: dict[str, Any] | None,
              whole: int = 0) -> Any:
        bound, parameters = self._bind(arguments, named or {}), self._parameters
        copied = [argument for at, argument in enumerate(bound)
                  if parameters[min(at, len(parameters) - 1)].mode]
        whole |= sum(2 << at for at, argument in enumerate(copied) if isinstance(argument, Value))
        results = self._invoke(tuple(bound), whole & ALL)
        return tuple(results) if any(each.mode for each in parameters) else results[0]

    def __get__(self, instance: Any, owner: Any = None) -> "Routine":
        """By this, `inspect` and `help` know it for a routine. It binds to nothing."""
        return self

    def __repr__(self) -> str:
        return f"<SETL routine {self.__name__}{self._signature()}>"

    __str__ = __repr__

    def __reduce__(self) -> tuple[Any, ...]:
        return (getattr, (self._home, self.__name__)) if self._home else super().__reduce__()


_core.connect(Value, Routine, Adapters(), refusal, failure, _output.write)
os.register_at_fork(before=_core.before_fork, after_in_parent=_core.after_fork,
                    after_in_child=_core.after_fork)

operations: dict[str, Routine] = _core.operations()
operations["identity"]._parameters = [Parameter("value")]
operations["contains"]._parameters = [Parameter("self"), Parameter("member")]
