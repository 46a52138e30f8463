"""Formats a copy of every SETL file in the tree. Usage: whole_tree.py BIN SOURCE SCRATCH"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

bin_folder, source, scratch = map(Path, sys.argv[1:])

# Strings are matched so that nothing in one is taken for a comment.
STANDARD = re.compile(
    rb"""'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|(/\*.*?\*/|(?:--|\$|#!)[^\r\n]*)""", re.S
)
CLASSIC = re.compile(rb"'[^'\n]*'|(/\*.*?\*/)", re.S)


def run(*words):
    return subprocess.run([bin_folder / words[0], *words[1:]], capture_output=True)


def tree_of(path):
    done = run("setlc", "--emit=ast", "-o", "-", path)
    return done.returncode, done.stdout


def comments(path, text):
    pattern = CLASSIC if "classic" in str(path.relative_to(scratch)) else STANDARD
    return [found.rstrip() for found in pattern.findall(text) if found]


def copy_sources():
    shutil.rmtree(scratch, ignore_errors=True)
    for top in "examples", "frontend", "test":
        for path in (source / top).rglob("*"):
            if path.suffix in (".setl", ".inc", ".h") and path.is_file():
                copy = scratch / path.relative_to(source)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, copy)
    return sorted(scratch.rglob("*.setl"))


def flaws(path, before, tree, refusals):
    after = path.read_bytes()
    if tree[0] == 0 and os.fsencode(path) in refusals:
        yield "it compiles, but was refused"
    if after != before and tree_of(path) != tree:
        yield "its tree changed"
    if comments(path, before) != comments(path, after):
        yield "its comments changed"
    if b"".join(before.split()) != b"".join(after.split()):
        yield "more than white space changed"


def main():
    paths = copy_sources()
    before = {path: (path.read_bytes(), tree_of(path)) for path in paths}
    refusals = run("setl", "--format", *paths).stderr
    problems = [f"{p}: {flaw}" for p in paths for flaw in flaws(p, *before[p], refusals)]
    again = run("setl", "--format", "--check", *paths).stdout.decode().splitlines()
    problems += [f"{path}: a second pass changes it" for path in again]
    changed = sum(path.read_bytes() != before[path][0] for path in paths)
    print(*problems, f"{len(paths)} files, {changed} changed, {len(problems)} problems", sep="\n")


main()
