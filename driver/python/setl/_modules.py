"""Files of SETL as modules."""

import errno
import keyword
import os
import stat
import threading
from types import ModuleType
from typing import Any, Iterable

from . import _comments, _core
from ._compiler import Compiled, Fields, compile_source
from ._errors import Stop, text_of
from ._values import Parameter, Routine, operations

Key = tuple[str, tuple[str, ...]]  # an absolute path, and options for the compiler
modules: dict[Key, "Module"] = {}
loading = threading.RLock()  # so that threads agree on one module, and its statements run once


class Module(ModuleType):
    """What `load` gives: a file's routines, and its variables and constants for reading."""

    _key: Key
    _compiled: Compiled
    _variables: dict[str, int]  # their addresses

    def __getattr__(self, name: str) -> Any:
        own, folded = vars(self), name.lower()
        if folded in own.get("_variables", ()):
            return operations["variable_at"](self._variables[folded])
        if isinstance(own.get(folded), Routine):  # SETL's names have no letter case
            return own[folded]
        raise AttributeError(f"{own.get('__file__')} offers nothing called {name!r}",
                             name=name, obj=self)

    def __setattr__(self, name: str, value: Any) -> None:
        if name.lower() in vars(self).get("_variables", ()):
            raise AttributeError(f"only SETL can assign {name!r}; call a routine that does")
        super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._variables]

    def __repr__(self) -> str:
        return f"<SETL module {self.__name__!r} from {self.__file__!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return module_for, (self._key,)


def python_name(name: str) -> str:
    return f"{name}_" if keyword.iskeyword(name) else name


def parameter_of(written: str) -> Parameter:
    mode, _, name = written.rpartition(" ")
    return Parameter(python_name(name.removesuffix("(*)")), mode, name.endswith("(*)"))


def documentation(compiled: Compiled, places: bytes, parameters: list[Parameter]) -> str:
    headers = [(compiled.sources[int(source)].text, int(offset))
               for source, offset in (place.split(b":") for place in places.split())]
    comments = [_comments.of_routine(*header) for header in headers]
    comments.append(_comments.within_routine(*headers[-1]))
    paragraphs = list(dict.fromkeys(filter(None, comments)))[:1]
    if copied := ["*" * each.gathers + each.name for each in parameters if each.mode]:
        paragraphs.append(f"Returns (result, {', '.join(copied)}).")
    return "\n\n".join(paragraphs)


def add_routine(module: Module, fields: Fields, addresses: dict[bytes, int]) -> None:
    name, symbol, parameters, places = fields
    routine = _core.routine_at(addresses[symbol])
    routine.__name__ = routine.__qualname__ = python_name(text_of(name))
    routine.__module__, routine._home = module.__name__, module
    routine._parameters = [parameter_of(each) for each in text_of(parameters).split(",") if each]
    routine.__doc__ = documentation(module._compiled, places, routine._parameters)
    vars(module)[routine.__name__] = vars(module)[text_of(name)] = routine
    module.__all__.append(routine.__name__)


def start(compiled: Compiled) -> dict[bytes, int]:
    """Links the code and runs its main routine, which may end by `stop`. Gives its symbols."""
    addresses = _core.load_code(compiled.all("code")[0][0])
    try:
        _core.routine_at(addresses[compiled.all("start")[0][0]])()
    except Stop as stop:
        if stop.status:
            raise
    return addresses


def new_module(key: Key, compiled: Compiled) -> Module:
    name = os.path.splitext(os.path.basename(key[0]))[0]
    module = Module(name, _comments.of_file(compiled.sources[0].text) or None)
    addresses = start(compiled)
    vars(module).update(__file__=key[0], __all__=[], _key=key, _compiled=compiled, _variables={
        text_of(name): addresses[symbol] for name, symbol in compiled.all("variable")})
    for fields in compiled.all("routine"):
        add_routine(module, fields, addresses)
    return module


def check_readable(path: str) -> None:
    """Raises what `open` would. A pipe could not be read twice."""
    mode = os.stat(path).st_mode
    if not stat.S_ISREG(mode) and not stat.S_ISDIR(mode):
        raise OSError(errno.EINVAL, "Not a regular file", path)
    open(path, "rb").close()


def module_for(key: Key) -> Module:
    path, options = key
    with loading:
        known = modules.get(key)
        if known and known._compiled.is_current():
            return known
        check_readable(path)
        files = known._compiled.files if known else [path]
        module = modules[key] = new_module(key, compile_source(options, path, files=files))
        return module


def load(path: Any, *, dialect: str | None = None, include: Iterable[Any] = ()) -> Module:
    """Compiles a file of SETL, runs its statements if it has any, and gives it as a module.

    That has the public names of a package, or all the routines of any other file. Loading it again
    gives the same module, until the file or one that it uses is edited.

    `dialect` is "standard" or "classic", if the text leaves a doubt. `include` has more folders for
    `use` and `#include` to look in. A mistake in the text raises SyntaxError.
    """
    if dialect not in (None, "standard", "classic"):
        raise ValueError(f"dialect must be 'standard' or 'classic', not {dialect!r}")
    if isinstance(path, str) and ("\n" in path or ";" in path) and not os.path.exists(path):
        raise FileNotFoundError(errno.ENOENT, "load takes a path, and eval takes text", path)
    folders = [include] if isinstance(include, (str, os.PathLike)) else include
    options = [f"-I{os.path.abspath(folder)}" for folder in folders]
    options += [f"--dialect={dialect}"] * bool(dialect)
    return module_for((os.path.abspath(os.fsdecode(path)), tuple(options)))


def renew_lock() -> None:
    """The thread that held it is not in the child."""
    global loading
    loading = threading.RLock()


os.register_at_fork(after_in_child=renew_lock)
