#!/usr/bin/env python3
"""Holds every #include of the project to its rooms. Usage: check.py ROOT"""

import os
import re
import sys
from pathlib import Path
from typing import Iterator

# Every folder of C code, from the lowest up. A room may include itself and the rooms on earlier
# lines, so there can be no cycle. Rooms on one line know nothing of each other.
ROOMS = """
runtime/include runtime/builtins runtime/arch
runtime/core
runtime/value
runtime
runtime/set
runtime/operators
runtime/index
runtime/abi
runtime/debug
runtime/library
runtime/library/stream runtime/library/number runtime/library/pattern runtime/library/raw
runtime/library/string runtime/library/data runtime/library/socket runtime/library/system
runtime/classic runtime/packages
runtime/packages/csv runtime/packages/formatting runtime/packages/json runtime/packages/storage
runtime/packages/foreign
runtime/parallel
runtime/parallel/mpi
runtime/embed

frontend/support
frontend/core
frontend/standard/syntax frontend/classic/syntax
frontend/standard/preprocessor frontend/standard/bundled frontend/classic/parse
frontend/standard/parser
frontend/standard/resolver frontend/classic/translate
frontend/standard frontend/classic
frontend
frontend/format

codegen/ir
codegen/builtins
codegen/planner
codegen/builder
codegen/analysis
codegen/opt
codegen/explain codegen/parallel
codegen
codegen/llvm/x86_64
codegen/llvm/lower codegen/llvm/x86_64/assembler
codegen/llvm/paths codegen/llvm/x86_64/quick codegen/llvm/x86_64/warm
codegen/llvm/object

driver/common
driver/setl/jit driver/setlc driver/python
driver/setl/options
driver/setl/prompt driver/setl/lsp
driver/setl
"""

# Headers whose names match may be included only from within these folders.
CONFINED = {
    r"llvm(-c)?/": ["codegen/llvm", "driver"],
    r"\w*intrin\.h|cpuid\.h": ["runtime/arch"],
    r"frontend/standard/": ["frontend/standard", "frontend/frontend.c", "frontend/format",
                            "driver"],
    r"frontend/classic/": ["frontend/classic", "frontend/frontend.c", "frontend/format", "driver"],
}

LEVELS = {room: level for level, line in enumerate(ROOMS.splitlines()) for room in line.split()}
TOP_FOLDERS = sorted({room.partition("/")[0] for room in LEVELS})
INCLUDE = re.compile(r'\s*#\s*include\s*([<"])(.*?)[>"]')


def objection(root: Path, source: Path, header: str, is_quoted: bool) -> str:
    """Why `source` may not include `header`, or nothing."""
    for pattern, places in CONFINED.items():
        if re.match(pattern, header) and not any(map(source.is_relative_to, places)):
            return f"it is only for {', '.join(places)}"
    if not is_quoted and not (root / header).is_file():
        return ""
    room, other = str(source.parent), os.path.dirname(header)
    if other not in LEVELS:
        return "it must be named by the path of its room"
    if other != room and LEVELS[other] >= LEVELS[room]:
        return f"{other} is not below {room}"
    return ""


def complaints(root: Path, source: Path) -> Iterator[str]:
    if str(source.parent) not in LEVELS:
        yield f"{source}: {source.parent} is not in the table of rooms in test/rooms/check.py"
        return
    for number, line in enumerate((root / source).read_text().splitlines(), 1):
        found = INCLUDE.match(line)
        if found and (reason := objection(root, source, found[2], found[1] == '"')):
            yield f"{source}:{number}: cannot include {found[2]}: {reason}"


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    root = Path(sys.argv[1])
    files = (path for folder in TOP_FOLDERS for path in sorted((root / folder).rglob("*")))
    sources = [path.relative_to(root) for path in files if path.suffix in (".c", ".h", ".def")]
    if not sources:
        sys.exit(f"{root} holds no sources")
    problems = [problem for source in sources for problem in complaints(root, source)]
    for problem in problems:
        print(problem)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
