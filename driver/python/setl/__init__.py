"""SETL from Python: sets, maps and quantifiers, compiled to native code.

    >>> import setl
    >>> sorted(setl.eval("{x * x : x in s | x > low}", s=[1, 2, 3], low=1))
    [4, 9]

`load` gives a file's routines as a module. Tuples come back as `tuple`, sets and maps as
`frozenset`, and om as None. A `Value` stays on the SETL side between calls. In IPython,
`%load_ext setl` adds the `%%setl` cell.
"""

from typing import Any

from . import _core
from ._errors import Fault, Stop
from ._modules import Module, load
from ._snippets import eval
from ._values import Routine, Value

__all__ = ["Fault", "Module", "Routine", "Stop", "Value", "eval", "load"]
__version__ = _core.version

for _public in Fault, Module, Routine, Stop, Value, eval, load:
    _public.__module__ = __name__


def load_ipython_extension(shell: Any) -> None:
    from ._notebook import add_magic
    add_magic(shell)
