#!/usr/bin/python3
"""Run random programs in every mode, and reduce each one on which the modes disagree.

    run.py --count 1000                      seeds 1 to 1000
    run.py --count 30000 --keep FOLDER       a run that can be stopped, and started again
    run.py --first 77 --count 1 --print      show one program
    run.py --gnu /path/to/setl               also compare output and success with GNU SETL

Every mode must agree with -O0 on standard output, standard error and status. None may crash, or
refuse a generated program. A program that outruns the limits at -O0 is skipped, as is a mutant that
does not compile.
"""

import argparse
import math
import multiprocessing
import os
import shlex
import signal
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import programs
from modes import BASE, MODES, RANKS, Outcome, Runner, flags, limit_children, settings
from sources import MIX, SOURCES, source_of
from syntax import Program, shrink

VERDICTS = ["ended alike", "faulted alike", "skipped", "failed"]
SHRINKING_SECONDS = 300
TALLY_EVERY = 500


class Result(NamedTuple):
    seed: int
    source: str
    verdict: str
    seconds: float  # of processor time
    report: str = ""


def complaint(runner: Runner, mode: str, base: Outcome) -> str | None:
    """How the mode departs from the base, in words that stay the same while shrinking."""
    if base.over_limit:
        return None
    other = base if mode == BASE else runner.run(mode)
    if mode == "gnu":
        return against_gnu(base, other)
    if other.status < 0 or (other.status != base.status and other.status > 1):
        return f"{mode} ends with status {other.status}"
    differing = [name for name, a, b in zip(Outcome._fields, base, other) if a != b]
    return f"{mode} differs in {differing[0]}" if differing else None


def against_gnu(ours: Outcome, theirs: Outcome) -> str | None:
    if theirs.over_limit or theirs.status < 0:
        return None
    if bool(ours.status) != bool(theirs.status):
        return "gnu alone fails" if theirs.status else "gnu alone succeeds"
    same = ours.output == theirs.output.replace(b"-nan", b"nan")
    return None if same else "gnu differs in output"


def reduce(runner: Runner, mode: str, found: str) -> None:
    deadline = time.monotonic() + SHRINKING_SECONDS

    def still_fails() -> bool:
        if time.monotonic() > deadline:
            return False
        runner.load(runner.seed, runner.program)
        return complaint(runner, mode, runner.run(BASE)) == found

    shrink(runner.program.tree, still_fails)


def save(program: Program, stem: Path) -> Path:
    """Writes the files of a conformance case, but for the output."""
    files = {".setl": str(program.tree).encode(), ".in": program.input,
             ".args": shlex.join(program.arguments).encode()}
    for suffix, content in files.items():
        if content:
            stem.with_suffix(suffix).write_bytes(content)
    return stem.with_suffix(".setl")


def program_of(seed: int, options: argparse.Namespace) -> Program:
    if options.gnu:
        return programs.generate(seed, portable=True)
    return SOURCES[source_of(seed, options.sources)](seed)


def describe_failure(runner: Runner, mode: str, found: str, options: argparse.Namespace) -> str:
    seed, program = runner.seed, runner.program
    if options.keep:
        save(program, options.keep / f"{seed}-whole")
    if options.shrink:
        reduce(runner, mode, found)
    used = [*settings(mode, seed), *flags(mode, seed)] if mode in [*MODES, RANKS] else []
    heading = f"seed {seed}: {found}" + (f", with {' '.join(used)}" if used else "")
    if options.keep:
        return f"{heading}: {save(program, options.keep / str(seed))}"
    return f"{heading}\n{program.tree}" if options.shrink else heading


def examine(runner: Runner, source: str, options: argparse.Namespace) -> tuple[str, str]:
    """The verdict on the program that is loaded, and the report of a failure."""
    base = runner.run(BASE)
    if base.status == 1 and not base.output and runner.is_refused():
        if source == "mutant":
            return "skipped", ""
        return "failed", f"seed {runner.seed}: refused\n{base.errors.decode(errors='replace')}"
    for mode in [BASE, *options.modes, *["gnu"] * bool(options.gnu)]:
        if found := complaint(runner, mode, base):
            return "failed", describe_failure(runner, mode, found, options)
    return "skipped" if base.over_limit else "faulted alike" if base.status else "ended alike", ""


class Worker:
    """The state of each process of the pool."""
    options: argparse.Namespace
    runner: Runner

    @classmethod
    def start(cls, options: argparse.Namespace, scratch: str) -> None:
        # Only the parent hears Ctrl-C, so that an interrupted program is never judged.
        os.setpgrp()
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        limit_children()
        cls.options = options
        cls.runner = Runner(options.bin, Path(tempfile.mkdtemp(dir=scratch)), options.gnu)

    @classmethod
    def work(cls, seed: int) -> Result:
        start, source = sum(os.times()[:4]), source_of(seed, cls.options.sources)
        cls.runner.load(seed, program_of(seed, cls.options))
        verdict, report = examine(cls.runner, source, cls.options)
        return Result(seed, source, verdict, sum(os.times()[:4]) - start, report)


class Tally:
    """The results so far. With a folder, each is also a line of its results.tsv."""

    def __init__(self, folder: Path | None):
        self.results: dict[int, Result] = {}
        self.log = folder / "results.tsv" if folder else None
        if self.log and self.log.exists():
            for line in self.log.read_text().splitlines():
                seed, source, verdict, seconds, report = line.split("\t")
                self.results[int(seed)] = Result(int(seed), source, verdict, float(seconds), report)

    def add(self, result: Result) -> None:
        self.results[result.seed] = result
        if self.log:
            heading = result.report.partition("\n")[0]
            with self.log.open("a") as log:
                print(*result[:3], f"{result.seconds:.2f}", heading, sep="\t", file=log)

    def summary(self, source: str | None = None) -> str:
        results = [result for result in self.results.values() if source in (None, result.source)]
        counts = Counter(result.verdict for result in results)
        times = [result.seconds for result in results if result.verdict != "failed"] or [0]
        return (f"{source or 'all'}: {', '.join(f'{counts[word]} {word}' for word in VERDICTS)}; "
                f"{sum(times) / len(times):.3f} processor seconds each")

    def has_failed(self) -> bool:
        return any(result.verdict == "failed" for result in self.results.values())


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--bin", type=Path, default=Path(__file__).resolve().parents[2] / "build/bin")
    add("--first", type=int, default=1, help="the first seed")
    add("--count", type=int, default=100)
    add("--seconds", type=float, default=math.inf, help="stop after this long")
    add("--jobs", type=int, default=1, help="how many programs to run at once")
    add("--keep", type=Path, metavar="FOLDER",
        help="record results and reduced failures there, and skip the seeds that it has")
    add("--modes", nargs="+", choices=[*MODES, RANKS], default=MODES,
        help="to compare with -O0")
    add("--sources", nargs="+", choices=SOURCES, default=MIX, help="to take in turn")
    add("--gnu", type=lambda path: Path(path).resolve(), help="the GNU SETL executable")
    add("--no-shrink", dest="shrink", action="store_false")
    add("--print", action="store_true", help="print the programs and run nothing")
    options = parser.parse_args()
    if options.jobs < 1:
        parser.error("--jobs must be at least 1")
    if not options.print and not (options.bin / "setl").exists():
        parser.error(f"there is no setl in {options.bin}")
    if options.gnu:
        options.sources = ["standard"]
    return options


def run_seeds(seeds: list[int], tally: Tally, options: argparse.Namespace) -> None:
    deadline = time.monotonic() + options.seconds
    with (tempfile.TemporaryDirectory() as scratch,
          multiprocessing.Pool(options.jobs, Worker.start, (options, scratch)) as pool):
        for result in pool.imap_unordered(Worker.work, seeds):
            tally.add(result)
            if result.report:
                print(result.report, flush=True)
            if len(tally.results) % TALLY_EVERY == 0:
                print(tally.summary(), flush=True)
            if time.monotonic() > deadline:
                break


def main() -> int:
    options = parse_options()
    seeds = range(options.first, options.first + options.count)
    if options.print:
        print(*(program_of(seed, options).tree for seed in seeds), sep="\n")
        return 0
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)
    tally = Tally(options.keep)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    was_stopped = False
    try:
        run_seeds([seed for seed in seeds if seed not in tally.results], tally, options)
    except KeyboardInterrupt:
        was_stopped = True
    for source in [*sorted({result.source for result in tally.results.values()}), None]:
        print(tally.summary(source))
    return 1 if tally.has_failed() or was_stopped else 0


if __name__ == "__main__":
    sys.exit(main())
