"""Python calls SETL through ctypes, and survives a fault in it.

    setlc -shared graph.setl -o libgraph.so
    python3 routes.py ./libgraph.so
"""

import ctypes
import sys

Value = ctypes.c_uint64

library = ctypes.CDLL(sys.argv[1])
library.setl_parse.restype = Value
library.setl_to_text.restype = ctypes.c_void_p
library.setl_error.restype = ctypes.c_char_p
free = ctypes.CDLL(None).free


class SetlError(Exception):
    pass


def text_of(value: Value) -> str:
    text = ctypes.c_char_p(library.setl_to_text(value))
    try:
        return (text.value or b"").decode()
    finally:
        free(text)


def call(routine: str, *arguments: str) -> str:
    """Calls a routine of the package. Arguments and result are spelt as SETL prints them."""
    values = [Value(library.setl_parse(argument.encode())) for argument in arguments]
    result = Value()
    try:
        if library[f"graph_{routine}"](*values, ctypes.byref(result)) != 0:
            raise SetlError(library.setl_error().decode())
        return text_of(result)
    finally:
        for value in [*values, result]:
            library.setl_drop(value)


roads = "{[Bath Bristol] [Bristol Cardiff] [Bath Oxford] [Oxford York] [Cardiff York]}"
print("route:", call("shortest_path", roads, "Bath", "York"))
try:
    call("mean_degree", "{}")
except SetlError as error:
    print("SETL failed:", error)
print("from Bristol:", call("reachable", roads, "Bristol"))
