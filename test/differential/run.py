#!/usr/bin/python3
"""Run random programs in every mode, and shrink each one on which the modes disagree.

    run.py --count 1000                      seeds 1 to 1000
    run.py --first 77 --count 1 --print      show one program
    run.py --gnu /path/to/setl               also compare output and success with GNU SETL

Our modes must agree on standard output, standard error and status, and none may crash or refuse
the program. A program that outruns the limits at -O0 is skipped.
"""

import argparse
import math
import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from programs import generate
from syntax import shrink

JIT_FLAGS: dict[str, list[str]] = {
    "O0": ["-O0"],
    "O2": ["-O2"],
    "jit": [],
    "eager": ["--hot-after=1"],
}
MODES = [*JIT_FLAGS, "aot"]
BASE = "O0"
BASE_SECONDS, OTHER_SECONDS = 2, 20
OUTPUT_BYTES = 1 << 26
SOURCE = "random.setl"


class Outcome(NamedTuple):
    status: int
    output: bytes
    errors: bytes

    @property
    def over_limit(self) -> bool:
        return -self.status in (signal.SIGXCPU, signal.SIGXFSZ) or b"out of memory" in self.errors


class Runner:
    def __init__(self, options: argparse.Namespace, folder: Path):
        self.tools, self.gnu, self.folder = options.bin.resolve(), options.gnu, folder
        self.environment = dict(os.environ, XDG_CACHE_HOME=str(folder), SETL_VERIFY_IR="1")
        if self.gnu:  # it starts its translator from PATH
            self.environment["PATH"] += os.pathsep + str(self.gnu.parent)

    def execute(self, seconds: int, *command: str | Path) -> Outcome:
        def limit() -> None:
            resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds + 1))
            resource.setrlimit(resource.RLIMIT_FSIZE, (OUTPUT_BYTES, OUTPUT_BYTES))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

        with tempfile.TemporaryFile() as output:
            done = subprocess.run(command, cwd=self.folder, env=self.environment, preexec_fn=limit,
                                  stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE)
            output.seek(0)
            return Outcome(done.returncode, output.read(), done.stderr)

    def run(self, mode: str, text: str) -> Outcome:
        (self.folder / SOURCE).write_text(text)
        seconds = BASE_SECONDS if mode in (BASE, "gnu") else OTHER_SECONDS
        if mode == "gnu":
            return self.execute(seconds, self.gnu, SOURCE)
        if mode in JIT_FLAGS:
            return self.execute(seconds, self.tools / "setl", *JIT_FLAGS[mode], SOURCE)
        built = self.execute(seconds, self.tools / "setlc", SOURCE, "-o", "random")
        return built if built.status else self.execute(seconds, self.folder / "random")

    def complaint(self, mode: str, text: str, base: Outcome) -> str | None:
        """How the mode departs from the base, in words that stay the same while shrinking."""
        if base.over_limit:
            return None
        other = base if mode == BASE else self.run(mode, text)
        if mode == "gnu":
            return against_gnu(base, other)
        if other.status not in (0, 1):
            return f"{mode} ends with status {other.status}"
        differing = [name for name, a, b in zip(Outcome._fields, base, other) if a != b]
        return f"{mode} differs in {differing[0]}" if differing else None

    def is_refused(self, text: str) -> bool:
        (self.folder / SOURCE).write_text(text)
        return self.execute(OTHER_SECONDS, self.tools / "setl", "--check", SOURCE).status != 0


def against_gnu(ours: Outcome, theirs: Outcome) -> str | None:
    if theirs.over_limit or theirs.status < 0:
        return None
    if bool(ours.status) != bool(theirs.status):
        return "gnu alone fails" if theirs.status else "gnu alone succeeds"
    same = ours.output == theirs.output.replace(b"-nan", b"nan")
    return None if same else "gnu differs in output"


def examine(seed: int, runner: Runner, options: argparse.Namespace) -> str:
    """Runs one seed, reports it if it fails, and gives the word under which it is counted."""
    program = generate(seed, portable=bool(options.gnu))
    text = str(program)
    base = runner.run(BASE, text)
    if base.status == 1 and runner.is_refused(text):
        print(f"seed {seed}: refused\n{base.errors.decode(errors='replace')}", flush=True)
        return "failed"
    for mode in [BASE, *options.modes.split(","), *["gnu"] * bool(options.gnu)]:
        complaint = runner.complaint(mode, text, base)
        if not complaint:
            continue
        print(f"seed {seed}: {complaint}", flush=True)
        if options.shrink:
            shrink(program, lambda smaller: complaint == runner.complaint(
                mode, smaller, runner.run(BASE, smaller)))
            print(program, flush=True)
        return "failed"
    return "skipped" if base.over_limit else "faulted alike" if base.status else "ended alike"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--bin", type=Path, default=Path(__file__).resolve().parents[2] / "build/bin")
    add("--first", type=int, default=1, help="the first seed")
    add("--count", type=int, default=100)
    add("--seconds", type=float, default=math.inf, help="start no program after this long")
    add("--modes", default=",".join(MODES[1:]), help="to compare with -O0; default: %(default)s")
    add("--gnu", type=lambda path: Path(path).resolve(), help="the GNU SETL executable")
    add("--no-shrink", dest="shrink", action="store_false")
    add("--print", action="store_true", help="print the programs and run nothing")
    options = parser.parse_args()
    if not set(options.modes.split(",")) <= set(MODES):
        parser.error(f"the modes are {', '.join(MODES)}")
    return options


def main() -> int:
    options = parse_options()
    seeds = range(options.first, options.first + options.count)
    if options.print:
        print(*(generate(seed, portable=bool(options.gnu)) for seed in seeds), sep="\n")
        return 0
    counts = dict.fromkeys(["ended alike", "faulted alike", "skipped", "failed"], 0)
    deadline = time.monotonic() + options.seconds
    for seed in takewhile(lambda _: time.monotonic() < deadline, seeds):
        with tempfile.TemporaryDirectory() as folder:
            counts[examine(seed, Runner(options, Path(folder)), options)] += 1
    print(", ".join(f"{count} {word}" for word, count in counts.items()))
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
