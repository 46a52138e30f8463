#!/usr/bin/python3
"""Measure how much of the optimiser and the fast paths the generated programs reach.

    ./dev coverage                           branches by file, and the rewrites that never fired
    ./dev coverage --uncovered fuse sets     also show the lines that hold a branch never taken

A branch is one outcome of a condition, or one case of a switch, as clang counts them, with
assertions left out. The status is 1 if coverage is below the goal or a rewrite never fired.
"""

import argparse
import multiprocessing
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path

from modes import BASE, Runner, flags, limit_children
from sources import GENERATED, SOURCES, source_of

ROOT = Path(__file__).resolve().parents[2]
GROUPS = {
    "optimiser": ["opt", "analysis", "builtins", "builder"],
    "fast paths": ["llvm/paths", "llvm/lower"],
}
GOAL = 90  # per cent
# Compiling is enough for most of the code. The tiers are lowered only when a program runs.
RUN_EVERY = 11  # a prime, so that every source has its turn

Branches = dict[Path, list[tuple[int, bool]]]  # the line of each, and whether it was taken


def compile_programs(options: argparse.Namespace, folder: Path, job: int) -> None:
    limit_children()
    (folder / str(job)).mkdir()
    runner = Runner(options.bin, folder / str(job))
    runner.environment.update(LLVM_PROFILE_FILE=str(runner.folder / "%m.profraw"),
                              SETL_TRACE_REWRITES=str(folder / "rewrites"))
    for seed in range(options.first + job, options.first + options.count, options.jobs):
        runner.load(seed, SOURCES[source_of(seed, GENERATED)](seed))
        runner.compile(*flags("aot", seed), "--emit=llvm", "-o", "-")
        if seed % RUN_EVERY == 0 and not runner.run(BASE).over_limit:
            runner.run("eager")


def llvm_tool(name: str, *arguments: str | Path) -> str:
    tool = shutil.which(f"{name}-19") or name
    done = subprocess.run([tool, *arguments], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


def read_branches(tools: Path, folder: Path) -> Branches:
    profile = folder / "merged.profdata"
    llvm_tool("llvm-profdata", "merge", "-o", profile, *folder.glob("*/*.profraw"))
    report = llvm_tool("llvm-cov", "export", "-format=lcov", f"-instr-profile={profile}",
                       tools / "setl", "-object", tools / "setlc", ROOT / "codegen")
    return {Path(name): [(int(line), count not in ("-", "0"))
                         for line, count in re.findall(r"BRDA:(\d+),\d+,\d+,(.*)", record)]
            for name, record in re.findall(r"(?s)SF:(.*?)\n(.*?)end_of_record", report)}


def print_share(name: str, branches: list[tuple[int, bool]]) -> float:
    taken = sum(is_taken for _, is_taken in branches)
    share = 100 * taken / len(branches)
    print(f"{name:40} {taken:5} of {len(branches):5} {share:6.1f}%")
    return share


def print_uncovered(path: Path, branches: list[tuple[int, bool]]) -> None:
    lines = path.read_text().splitlines()
    for line, count in sorted(Counter(line for line, taken in branches if not taken).items()):
        print(f"    {line:4} ({count}) {lines[line - 1].strip()}")


def report_group(name: str, branches: Branches, uncovered: list[str] | None) -> float:
    files = {path: found for path, found in sorted(branches.items()) if found and any(
        path.is_relative_to(ROOT / "codegen" / folder) for folder in GROUPS[name])}
    for path, found in files.items():
        shown = str(path.relative_to(ROOT / "codegen"))
        print_share(f"  {shown}", found)
        if uncovered is not None and any(word in shown for word in uncovered or [""]):
            print_uncovered(path, found)
    return print_share(name, [branch for found in files.values() for branch in found])


def report_rewrites(trace: Path) -> bool:
    names = re.findall(r'(?m)^REWRITE\(\w+,\s*"(.*?)"',
                       (ROOT / "codegen/ir/rewrites.def").read_text())
    counts = Counter(line.rpartition(" ")[0] for line in trace.read_text().splitlines())
    fired = sorted((name for name in names if counts[name]), key=counts.__getitem__)
    print(f"{len(fired)} of {len(names)} rewrites fired; the rarest:",
          ", ".join(f"{name} ({counts[name]})" for name in fired[:6]))
    for name in names:
        if not counts[name]:
            print(f"never fired: {name}")
    return len(fired) == len(names)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--bin", type=Path, required=True, help="commands built with clang's coverage mapping")
    add("--first", type=int, default=1, help="the first seed")
    add("--count", type=int, default=3000)
    add("--jobs", type=int, default=1, help="how many programs to compile at once")
    add("--uncovered", nargs="*", metavar="WORD",
        help="of all files, or those with these in the path")
    options = parser.parse_args()
    if min(options.jobs, options.count) < 1:
        parser.error("--jobs and --count must be at least 1")
    return options


def main() -> int:
    options = parse_options()
    with tempfile.TemporaryDirectory() as scratch, multiprocessing.Pool(options.jobs) as pool:
        folder = Path(scratch)
        (folder / "rewrites").touch()
        pool.map(partial(compile_programs, options, folder), range(options.jobs))
        branches = read_branches(options.bin, folder)
        shares = [report_group(name, branches, options.uncovered) for name in GROUPS]
        all_fired = report_rewrites(folder / "rewrites")
    return 0 if all_fired and min(shares) >= GOAL else 1


if __name__ == "__main__":
    sys.exit(main())
