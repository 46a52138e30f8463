"""Checks the compile-time messages of many small programs.

Usage: verify.py SETL FILE [--update]

In FILE, each line that starts with `---` begins a program, and may name options in brackets. Under
a line of the program, `--> COLUMN SEVERITY: MESSAGE` is a message that `setl --check` must give
there; no other may be given. With --update, FILE is rewritten with the messages that were given.
"""

import difflib
import re
import subprocess
import sys
import tempfile
from pathlib import Path

PLACED = re.compile(r"case\.setl:(\d+):(\d+): (\w+: .*)")


def annotate(setl, case, folder):
    title, *lines = [line for line in case.splitlines() if not line.startswith("-->")]
    Path(folder, "case.setl").write_text("\n".join(lines) + "\n", encoding="utf-8")
    options = " ".join(re.findall(r"\[(-.*)\]", title)).split()
    result = subprocess.run(
        [setl, "--check", *options, "case.setl"], cwd=folder, capture_output=True, encoding="utf-8"
    )
    given = [PLACED.fullmatch(line) for line in result.stderr.splitlines()]
    given = [(int(found[1]), found[2], found[3]) for found in given if found]
    has_error = any(message.startswith("error") for _, _, message in given)
    assert result.returncode == has_error, f"{title}: status {result.returncode}\n{result.stderr}"
    assert all(place <= len(lines) for place, _, _ in given), f"{title}\n{result.stderr}"

    annotated = [title]
    for number, line in enumerate(lines, 1):
        annotated.append(line)
        annotated += [f"--> {column} {text}" for place, column, text in given if place == number]
    return "\n".join(annotated) + "\n"


def main(setl, name, *flags):
    expected = Path(name).read_text(encoding="utf-8")
    heading, *cases = re.split(r"^(?=--- )", expected, flags=re.MULTILINE)
    assert cases
    with tempfile.TemporaryDirectory() as folder:
        actual = heading + "".join(annotate(setl, case, folder) for case in cases)
    if "--update" in flags:
        Path(name).write_text(actual, encoding="utf-8")
    elif actual != expected:
        texts = expected.splitlines(True), actual.splitlines(True)
        sys.exit("".join(difflib.unified_diff(*texts, "expected", "given")))


main(*sys.argv[1:])
