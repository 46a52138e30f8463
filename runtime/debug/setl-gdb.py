"""Has gdb print SETL values, compute with them, and show where a fault is.

Load it with `source setl-gdb.py`, or `gdb -x setl-gdb.py`. To gdb a value is a C++ structure, whose
operators are defined here. The runtime in the program being debugged does the work, so a core file
shows and compares only integers.
"""

import operator
import re
import struct
from typing import Any, Callable, Optional

import gdb
import gdb.xmethod

WORD_MASK = (1 << 64) - 1
OM, FALSE, TRUE = 0x028, 0x228, 0x328

# In the order of `operations` in debugger.c.
OPERATIONS = "+ - * / % == != < <= > >= [] && || has size".split()
COMPARISONS = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt,
    "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}


def small_integer(word: int) -> int:
    """A word with its low bit set holds an integer in the other 63."""
    return (word - (1 << 64) if word >> 63 else word) >> 1


def is_value(kind: gdb.Type) -> bool:
    return bool(kind.unqualified().name == "setl_value")


def call(result: str, function: str, *arguments: Any) -> gdb.Value:
    words = ", ".join(text if isinstance(text, str) else f"{text}UL" for text in arguments)
    kinds = ", ".join("char *" if isinstance(text, str) else "unsigned long" for text in arguments)
    with gdb.with_parameter("unwindonsignal", True):
        return gdb.parse_and_eval(f"(({result} (*)({kinds})) {function})({words})")


def text_of(word: int) -> str:
    if word & 1:
        return str(small_integer(word))
    if word == 0:
        return "<no value>"
    try:
        text: str = call("char *", "setl_debug_text", word).string("utf-8", "replace")
    except gdb.error:
        return f"<SETL value {word:#x}>"
    limit = gdb.parameter("print elements")
    if isinstance(limit, int) and 0 < limit < len(text):
        return text[:limit] + "..."
    return text


class ValuePrinter:
    def __init__(self, value: gdb.Value) -> None:
        self.word = word_of(value)

    def to_string(self) -> str:
        return text_of(self.word)


def find_printer(value: gdb.Value) -> Optional[ValuePrinter]:
    return ValuePrinter(value) if is_value(value.type) and not value.is_optimized_out else None


def made_by(function: str, argument: Any) -> int:
    return int(call("unsigned long *", function, argument).dereference())


def string_word(text: bytes) -> int:
    return made_by("setl_debug_string", '"' + "".join(f"\\{byte:03o}" for byte in text) + '"')


def word_of(value: gdb.Value) -> int:
    """The SETL value that stands for a variable, or for one of gdb's literals."""
    kind = value.type.strip_typedefs()
    if is_value(value.type):
        return int(value["word"]) & WORD_MASK
    if kind.code == gdb.TYPE_CODE_BOOL:
        return TRUE if value else FALSE
    if kind.code == gdb.TYPE_CODE_FLT:
        return made_by("setl_debug_real", struct.unpack("Q", struct.pack("d", float(value)))[0])
    if kind.code in (gdb.TYPE_CODE_ARRAY, gdb.TYPE_CODE_PTR):
        return string_word(value.string("latin-1").encode("latin-1"))
    if kind.sizeof == 1:
        return string_word(bytes([int(value) & 0xFF]))
    if not -(1 << 62) <= int(value) < 1 << 62:
        raise gdb.GdbError("that integer is too large for gdb to hand to SETL")
    return (int(value) << 1 | 1) & WORD_MASK


def operate(name: str, kind: gdb.Type, left: int, right: int) -> gdb.Value:
    """A boolean comes back as gdb's own, so that it can be a breakpoint's condition."""
    if name in COMPARISONS and left & right & 1:
        return truth(COMPARISONS[name](small_integer(left), small_integer(right)))
    place = call("unsigned long *", "setl_debug_operate", OPERATIONS.index(name), left, right)
    if not place:
        operands = text_of(left) + ("" if name == "size" else f" and {text_of(right)}")
        raise gdb.GdbError(f"in SETL, {name} faults on {operands}")
    if int(place.dereference()) in (FALSE, TRUE):
        return truth(int(place.dereference()) == TRUE)
    return place.cast(kind.pointer()).dereference()


def truth(holds: bool) -> gdb.Value:
    return gdb.parse_and_eval("true" if holds else "false")


Method = Callable[..., gdb.Value]


def method_named(name: str) -> Optional[Method]:
    """Each takes the type of values, and then the words of its operands."""
    name = name.removeprefix("operator").strip()
    if name == "is_om":
        return lambda kind, word: truth(word == OM)
    if name == "!":
        return lambda kind, word: truth(not operate("&&", kind, word, TRUE))
    if name not in OPERATIONS:
        return None

    def method(kind: gdb.Type, left: int, right: Optional[int] = None) -> gdb.Value:
        if right is None and name in "+-":
            left, right = 1, left  # the word 1 is the integer 0
        return operate(name, kind, left, OM if right is None else right)

    return method


class Worker(gdb.xmethod.XMethodWorker):
    def __init__(self, method: Method, operand: Optional[gdb.Type]) -> None:
        self.method, self.operand = method, operand

    def get_arg_types(self) -> Optional[gdb.Type]:
        return self.operand

    def get_result_type(self, *operands: gdb.Value) -> gdb.Type:
        """Asked of the right side of `&&` and `||`, only to learn that it is no structure."""
        return truth(True).type

    def __call__(self, this: gdb.Value, *operands: gdb.Value) -> gdb.Value:
        value = this.dereference()
        return self.method(value.type, *map(word_of, (value, *operands)))


class Matcher(gdb.xmethod.XMethodMatcher):
    def match(self, kind: gdb.Type, name: str) -> Optional[list[Worker]]:
        method = method_named(name) if is_value(kind) else None
        if not method:
            return None
        literals = [gdb.parse_and_eval(text).type for text in ("1", "1L", "1.5", "true", "'a'")]
        operands = [None, kind, *literals, literals[-1].pointer()]
        return [Worker(method, operand) for operand in operands]


def is_in_setl(frame: gdb.Frame) -> bool:
    lines = frame.find_sal().symtab
    return bool(lines and (lines.producer or "").startswith("setlc"))


def show_fault(event: gdb.StopEvent) -> None:
    """A fault or Ctrl-C stops inside the runtime. Goes up to the SETL line that called that."""
    frame = gdb.newest_frame()
    if not isinstance(event, gdb.SignalEvent) and frame.name() != "setl_debug_stop_at_fault":
        return
    while frame and not is_in_setl(frame):
        frame = frame.older()
    if frame and frame != gdb.newest_frame():
        frame.select()
        gdb.execute("frame")


def test_truth(point: gdb.Breakpoint) -> None:
    """gdb takes any structure for true, so a condition that is just a value asks through `!`."""
    if re.fullmatch(r"\w+(\[[^]]*\])*", point.condition or ""):
        point.condition = f"!!{point.condition}"


gdb.events.breakpoint_created.connect(test_truth)
gdb.events.breakpoint_modified.connect(test_truth)
gdb.pretty_printers.append(find_printer)
gdb.xmethod.register_xmethod_matcher(None, Matcher("setl"), replace=True)
gdb.events.stop.connect(show_fault)
