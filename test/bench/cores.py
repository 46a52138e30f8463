"""The same unchanged programs on one core and on all."""

import argparse
import csv
import os
import subprocess
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean
from typing import Iterator

from stopwatch import Command, Stopwatch

WORKLOADS = Path(__file__).resolve().parent / "parallel"


@contextmanager
def one_core() -> Iterator[None]:
    """Programs that are started meanwhile inherit this."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def parallel(options: argparse.Namespace, scratch: Path) -> bool:
    rows = csv.DictReader((WORKLOADS / "sizes.tsv").read_text().splitlines(), delimiter="\t")
    stopwatch, speed_ups, right = Stopwatch(options.runs, cpu=False), [], True
    for row in rows:
        if options.names and row["name"] not in options.names:
            continue
        source, program = WORKLOADS / f"{row['name']}.setl", scratch / row["name"]
        subprocess.run([options.bin / "setlc", "-march=native", source, "-o", program], check=True)
        size = "small" if options.size == "small" else "full"
        commands: dict[str, Command] = {"aot": [program, row[size]],
                                        "jit": [options.bin / "setl", source, row[size]]}
        for system, command in commands.items():
            with one_core():
                one = stopwatch.best(command)
            many = stopwatch.best(command)
            agrees = one.output == many.output == row[f"{size}_output"]
            right &= agrees
            speed_ups.append(one.seconds / many.seconds)
            print(f"{row['name']} [{system}]: {one.seconds:.2f} s, then {many.seconds:.2f} s,",
                  f"x{speed_ups[-1]:.2f}" if agrees else "WRONG", flush=True)
    if speed_ups:
        print(f"speed-up on {len(os.sched_getaffinity(0))} cores, geometric mean:",
              f"{geometric_mean(speed_ups):.2f}")
    return right and bool(speed_ups)
