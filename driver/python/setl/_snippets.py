"""Text that is compiled once and run many times: expressions, and the cells of notebooks."""

import warnings
from typing import Any, NamedTuple

from . import _core
from ._compiler import Compiled, compile_source
from ._errors import text_of
from ._modules import start
from ._values import Parameter, Routine

Names = tuple[str, ...]


class Snippet(NamedTuple):
    routine: Routine  # from the inputs to a tuple: the last expression's value, and the outputs
    compiled: Compiled


snippets: dict[tuple[str, str, Names, Names], Snippet] = {}


def warn_of(compiled: Compiled) -> None:
    """Above all, of a name that is never assigned, which SETL takes for om."""
    for fields in compiled.all("warning"):
        if (place := compiled.place_of(fields)) and fields[1] == b"0":
            warnings.warn_explicit(text_of(fields[0]), SyntaxWarning, place[0], place[1])


def new_snippet(title: str, text: str, inputs: Names, outputs: Names) -> Snippet:
    options = ["--snippet", *(f"--in={name}" for name in inputs),
               *(f"--out={name}" for name in outputs)]
    compiled = compile_source(options, title, text.encode("utf-8", "surrogateescape"))
    warn_of(compiled)
    routine = _core.routine_at(start(compiled)[compiled.all("snippet")[0][0]])
    routine.__name__, routine._parameters = title, [Parameter(name) for name in inputs]
    return Snippet(routine, compiled)


def routine_for(title: str, text: str, inputs: Names, outputs: Names = ()) -> Routine:
    key = title, text, inputs, outputs
    snippet = snippets.get(key)
    if not snippet or (snippet.compiled.files and not snippet.compiled.is_current()):
        snippet = snippets[key] = new_snippet(*key)
    return snippet.routine


def eval(text: str, /, **variables: Any) -> Any:
    """The value of a SETL expression, whose variables are given by name.

    `use` lines, statements and routines may come before it. If the text ends in a statement, the
    value is None. The same text with the same names is compiled only once.
    """
    if not isinstance(text, str):
        raise TypeError(f"eval needs SETL text as a str, not {type(text).__name__}")
    results = routine_for("<eval>", text, tuple(variables))(*variables.values())
    return results[0] if results else None
