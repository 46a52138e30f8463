"""The `%%setl` cell of IPython and Jupyter."""

import re
from itertools import zip_longest
from typing import Any

from IPython.core.error import UsageError

from ._errors import Fault, Stop
from ._snippets import routine_for

FLAGS = {"-i": 0, "--in": 0, "--input": 0, "-o": 1, "--out": 1, "--output": 1}
USAGE = "write %%setl -i NAME,NAME -o NAME,NAME"


def names_on(line: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The inputs and the outputs."""
    lists: list[dict[str, None]] = [{}, {}]
    chosen = None
    for word in re.findall(r"[^\s,=]+", line.partition("#")[0]):
        if word in FLAGS:
            chosen = lists[FLAGS[word]]
        elif chosen is None or not word.isidentifier():
            raise UsageError(f"unexpected {word!r}; {USAGE}")
        else:
            chosen[word] = None
    return tuple(lists[0]), tuple(lists[1])


def run_cell(line: str, cell: str, variables: dict[str, Any]) -> Any:
    inputs, outputs = names_on(line)
    for name in inputs:
        if name not in variables:
            raise NameError(f"name {name!r} is not defined")
    # Lines are numbered as the notebook shows them, with `%%setl` as the first.
    routine = routine_for("<cell>", "\n" + cell, inputs, outputs)
    results = routine(*(variables[name] for name in inputs)) or (None,)
    variables.update(zip_longest(outputs, results[1:]))
    return results[0]


def add_magic(shell: Any) -> None:
    def setl(line: str, cell: str) -> Any:
        """Runs the cell as a SETL program, and shows the expression that it ends in, if any.

            %%setl -i edges,start -o reached

        -i names Python's variables that the cell is given. -o names the cell's variables and
        routines that Python gets back.
        """
        try:
            return run_cell(line, cell, shell.user_ns)
        except Fault as fault:
            if isinstance(fault, Stop) and not fault.status and not names_on(line)[1]:
                return None
            # The report has SETL's chain of calls, and Python's would only hide it.
            report = str(fault).splitlines()
            vars(fault)["_render_traceback_"] = lambda: report
            raise

    shell.register_magic_function(setl, "cell")
