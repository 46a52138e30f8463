"""Run the examples in Markdown pages, and compare what they print.

    examples.py SETL PAGE...

A ```setl (or ```setl classic) block is a program. If the next block is ```output, the program must
print just that, standard error included; an ```input block between the two is its standard input.
Any other program must pass `setl --check`. Programs run as example.setl, in an empty folder.
"""

import difflib
import re
import subprocess
import sys
import tempfile
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

BLOCK = re.compile(r"^( *)```([^\n]*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
DIALECTS = {"setl": "standard", "setl classic": "classic"}


@dataclass
class Example:
    place: str
    dialect: str
    program: str
    input: str = ""
    output: str | None = None


def examples_in(page: Path) -> Iterator[Example]:
    text, pending = page.read_text(), None
    for block in BLOCK.finditer(text):
        label, body = block[2].strip(), textwrap.dedent(block[3]) if block[1] else block[3]
        place = f"{page}:{len(text[:block.end(2)].splitlines())}"
        if label in ("input", "output"):
            if not pending or pending.output is not None:
                sys.exit(f"{place}: this {label} follows no program")
            setattr(pending, label, body)
            continue
        if pending:
            yield pending
        pending = Example(place, DIALECTS[label], body) if label in DIALECTS else None
    if pending:
        yield pending


def complaint(setl: Path, example: Example) -> str:
    check = ["--check"] if example.output is None else []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "example.setl").write_text(example.program)
        done = subprocess.run(
            [setl, f"--dialect={example.dialect}", *check, "example.setl"],
            cwd=folder, input=example.input, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
            text=True, errors="replace", timeout=120,
        )
    if done.returncode < 0 or (check and done.returncode):
        return f"status {done.returncode}\n{done.stdout}"
    if example.output is None:
        return ""
    shown, printed = example.output.splitlines(True), done.stdout.splitlines(True)
    return "".join(difflib.unified_diff(shown, printed, "shown", "printed"))


def main(setl: Path, pages: list[Path]) -> int:
    examples, failed = [example for page in pages for example in examples_in(page)], 0
    for example in examples:
        if why := complaint(setl, example):
            print(f"{example.place}:\n{why}")
            failed += 1
    print(f"{len(examples)} examples, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), [Path(page) for page in sys.argv[2:]]))
