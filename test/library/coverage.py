"""Lists the built-ins that have no entry in the library reference, or are used by no test."""

import re
import sys
from pathlib import Path

ROW = re.compile(r'^BUILTIN\(\w+, "([^"]+)", (?!HIDDEN)', re.MULTILINE)
WORD = re.compile(r"[a-z]\w*|\*\*|[/<>]=|[-+*/<>=#?]")
NOT_CODE = re.compile(r"""--.*|'[^'\n]*'|"[^"\n]*\"""")


def built_ins(root: Path) -> set[str]:
    tables = root.glob("runtime/**/*.def")
    return {name for table in tables for name in ROW.findall(table.read_text())}


def documented(reference: Path) -> set[str]:
    """An entry is a row of a table, and names what it describes in its first cell."""
    cells = re.findall(r"^\| (`.*?) \|", reference.read_text(), re.MULTILINE)
    forms = [form for cell in cells for form in re.findall(r"`([^`(]*)[^`]*`", cell)]
    return {word for form in forms for word in WORD.findall(form)}


def tested(folder: Path) -> set[str]:
    """Only code counts: that of the cases, and the programs within other tests."""
    programs = [case.read_text() for case in folder.glob("*.setl")]
    for test in folder.glob("*.test"):
        parts = re.split(r"^#--- ", test.read_text(), flags=re.MULTILINE)[1:]
        programs += [part for part in parts if re.match(r"\w+\.setl$", part, re.MULTILINE)]
    return {word for program in programs for word in WORD.findall(NOT_CODE.sub(" ", program))}


def main() -> int:
    root, reference, tests = map(Path, sys.argv[1:])
    names = built_ins(root)
    complaints = [f"no entry: {name}" for name in sorted(names - documented(reference))]
    complaints += [f"no test: {name}" for name in sorted(names - tested(tests))]
    print(*complaints, f"{len(names)} built-ins", sep="\n")
    return bool(complaints)


if __name__ == "__main__":
    sys.exit(main())
