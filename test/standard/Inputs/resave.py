"""Writes a program of each dialect, sound and with an error on line 3, in many encodings."""

import sys
from pathlib import Path

PROGRAMS = {
    "good/standard": "-- café\n#define N 2\nx := 1 + N;\nprint(x * #'a b');\n",
    "good/classic": "/* café */\nx = 1 + 2;\nprint x * #'a b';\n",
    "bad/standard": "-- café\nx := 1;\nx := 1 + ;\n",
    "bad/classic": "/* café */\nprint 1;\nx = 11 + ;\n",
}
FORMS = {
    "clean": lambda text: text.encode(),
    'it\'s a "name"': lambda text: text.encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "crcrlf": lambda text: text.replace("\n", "\r\r\n").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf16be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf16-no-bom": lambda text: text.encode("utf-16-le"),
    "utf32": lambda text: text.encode("utf-32"),
    "latin1": lambda text: text.replace("x ", "x\xa0").encode("latin-1"),
    "no-break": lambda text: text.replace("x ", "x\xa0").replace("+ ", "+\u202f").encode(),
    "tabs": lambda text: text.replace("x ", "x\t").encode(),
    "form-feed": lambda text: text.replace(";\n", ";\f\n").encode(),
    "control-z": lambda text: text.encode() + b"\x1a",
    "no-newline": lambda text: text.rstrip().encode(),
}

for name, program in PROGRAMS.items():
    for form, encode in FORMS.items():
        path = Path(sys.argv[1], f"{name} {form}.setl")
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(encode(program))
