"""Checks where rewrites are made: rewrites.py SETLC TABLE PROGRAM...

A line of a program that has the comment `makes: NAME...` must get each of those rewrites, and one
that has `never: NAME...` must get none of them.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path


def rewrites_made(setlc, program):
    with tempfile.NamedTemporaryFile("r") as trace:
        subprocess.run(
            [setlc, "-w", "--emit=llvm", "-o", os.devnull, program],
            env=dict(os.environ, SETL_TRACE_REWRITES=trace.name),
            check=True,
        )
        return {(name, int(line)) for name, line in map(str.split, trace)}


def claims(program):
    for number, line in enumerate(Path(program).read_text().splitlines(), 1):
        for verb, names in re.findall(r"\b(makes|never):((?: [a-z-]+)+)", line):
            for name in names.split():
                yield number, name, verb == "makes"


def failures(setlc, known, program):
    made, wanted = rewrites_made(setlc, program), list(claims(program))
    if not wanted:
        yield f"{program}: says nothing of rewrites"
    for number, name, is_wanted in wanted:
        if name not in known:
            yield f"{program}:{number}: there is no rewrite {name}"
        elif ((name, number) in made) != is_wanted:
            yield f"{program}:{number}: {name} was {'not ' if is_wanted else ''}made"


def main(setlc, table, *programs):
    known = set(re.findall(r'^REWRITE\(\w+, "(.*)"\)', Path(table).read_text(), re.MULTILINE))
    found = [failure for program in programs for failure in failures(setlc, known, program)]
    sys.exit("\n".join(found) or None)


if __name__ == "__main__":
    main(*sys.argv[1:])
