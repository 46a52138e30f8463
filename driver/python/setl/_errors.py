"""The exceptions for faults in SETL, and for objects that have no SETL value."""

import reprlib
from typing import Any

Step = tuple[str, Any, Any]  # a role, a container, and an index or key
STEPS_SHOWN = 12


class Fault(Exception):
    """An error in SETL code as it ran. Its text is the whole report, with the chain of calls.

    It has the `message`, the `file` and `line` if there are any, and the `value` that an `error`
    statement was given.
    """

    message = ""
    file: str | None = None
    line: int | None = None
    value: Any = None


class Stop(Fault):
    """The SETL code ran `stop`, with this `status`."""

    status = 0


def text_of(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


def failure(report: bytes, problem: Any, has_stopped: bool, status: int) -> Fault:
    text = report.decode("utf-8", "backslashreplace")
    fault = Stop(text) if has_stopped else Fault(text)
    vars(fault).update(problem or {"message": text}, **{"status": status} if has_stopped else {})
    return fault


def path_of(argument: str, steps: list[Step]) -> str:
    """Such as `edges[3]['to']`, or `a member of edges[3]`."""
    path, is_phrase = argument, " " in argument
    shown = [(role, key) for role, _, key in steps if role != "adapted"]
    for role, key in shown[:STEPS_SHOWN]:
        if role in ("member", "key"):
            path = f"a {role} of {path}"
        else:
            path = f"({path})" if is_phrase else path
            path += f"[{reprlib.repr(key)}]"
        is_phrase = role in ("member", "key")
    return path + "..." * (len(shown) > STEPS_SHOWN)


def cycle_in(argument: str, steps: list[Step], culprit: Any) -> str:
    """A cycle is noticed only after a few rounds of it."""
    depths: dict[int, int] = {}
    for depth, container in enumerate([*(step[1] for step in steps), culprit]):
        if (first := depths.setdefault(id(container), depth)) != depth:
            break
    return f"{path_of(argument, steps[:depth])} is {path_of(argument, steps[:first])} again"


def refusal(callee: Any, steps: list[Step], culprit: Any, reason: str) -> Exception:
    argument, steps = callee._argument_name(steps[0][2]), steps[1:]
    path, kind = path_of(argument, steps), type(culprit)
    if reason == "cycle":
        return ValueError(f"{cycle_in(argument, steps, culprit)}, but SETL's values have no cycles")
    if reason == "type":
        name = f"{kind.__module__}.{kind.__qualname__}".removeprefix("builtins.")
        cure = "; make a list or a set of it" if hasattr(kind, "__next__") else ""
        return TypeError(f"{path} is of type {name}, which has no SETL value{cure}")
    complaints = {
        "none": "is None, which is om in SETL, and no set or map holds om",
        "depth": "nests too deeply",
        "size": "is too large for SETL",
        "surrogate": "has a lone surrogate, which UTF-8 cannot encode",
    }
    return ValueError(f"{path} {complaints[reason]}")
