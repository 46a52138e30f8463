"""Has gdb print SETL values. Load it with `source setl-gdb.py`, or `gdb -x setl-gdb.py`.

The runtime in the program being debugged writes the text, so a core file shows only integers.
"""

from typing import Optional

import gdb

WORD_MASK = (1 << 64) - 1


def small_integer(word: int) -> int:
    """A word with its low bit set holds an integer in the other 63."""
    return (word - (1 << 64) if word >> 63 else word) >> 1


def text_from_runtime(word: int) -> str:
    call = f"((const char *(*)(unsigned long)) setl_debug_text)({word}UL)"
    with gdb.with_parameter("unwindonsignal", True):
        text: str = gdb.parse_and_eval(call).string("utf-8", "replace")
    limit = gdb.parameter("print elements")
    if isinstance(limit, int) and 0 < limit < len(text):
        return text[:limit] + "..."
    return text


class ValuePrinter:
    def __init__(self, value: gdb.Value) -> None:
        self.word = int(value) & WORD_MASK

    def to_string(self) -> str:
        if self.word & 1:
            return str(small_integer(self.word))
        if self.word == 0:
            return "<no value>"
        try:
            return text_from_runtime(self.word)
        except gdb.error:
            return f"<SETL value {self.word:#x}>"


def find_printer(value: gdb.Value) -> Optional[ValuePrinter]:
    if value.type.unqualified().name != "setl_value" or value.is_optimized_out:
        return None
    return ValuePrinter(value)


gdb.pretty_printers.append(find_printer)
