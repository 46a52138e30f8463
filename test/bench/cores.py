"""The same unchanged programs on one core and on all."""

import argparse
import csv
import os
import subprocess
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean
from typing import Iterable, Iterator

from stopwatch import Command, Run, Stopwatch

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


def on_one_and_all(stopwatch: Stopwatch, command: Command, allowed: float) -> tuple[Run, Run]:
    def on_one() -> Run:
        with one_core():
            return stopwatch.fresh(command)

    return stopwatch.in_turn(on_one, lambda: stopwatch.fresh(command), allowed)


def none_is_slower(options: argparse.Namespace, commands: Iterable[tuple[str, Command]]) -> bool:
    """With all cores allowed, nothing may take over 5% longer than on one."""
    allowed, ratios, failed = 1.05, [], 0
    for name, command in commands:
        one, many = on_one_and_all(Stopwatch(options.runs, cpu=False), command, allowed)
        ratios.append(many.seconds / one.seconds)
        is_right = one.output is not None and one.output == many.output
        verdict = "  WRONG" if not is_right else "  FAIL" if ratios[-1] > allowed else ""
        failed += bool(verdict)
        print(f"{name}: {one.seconds:.4f} s, then {ratios[-1]:.2f} of that{verdict}", flush=True)
    if ratios:
        print(f"{len(ratios) - failed} passed, {failed} failed;",
              f"geometric mean {geometric_mean(ratios):.2f}, worst {max(ratios):.2f}")
    return bool(ratios) and not failed


def parallel(options: argparse.Namespace, scratch: Path) -> bool:
    rows = csv.DictReader((WORKLOADS / "sizes.tsv").read_text().splitlines(), delimiter="\t")
    stopwatch, right = Stopwatch(options.runs, cpu=False), True
    speed_ups: dict[str, list[float]] = {}
    for row in rows:
        if options.names and not {row["name"], row["group"]} & set(options.names):
            continue
        source, program = WORKLOADS / f"{row['name']}.setl", scratch / row["name"]
        subprocess.run([options.bin / "setlc", "-march=native", source, "-o", program], check=True)
        size = "small" if options.size == "small" else "full"
        commands: dict[str, Command] = {"aot": [program, row[size]],
                                        "jit": [options.bin / "setl", source, row[size]]}
        for system, command in commands.items():
            one, many = on_one_and_all(stopwatch, command, 1)
            agrees = one.output == many.output == row[f"{size}_output"]
            right &= agrees
            speed_up = one.seconds / many.seconds
            speed_ups.setdefault(f"{row['group']} [{system}]", []).append(speed_up)
            print(f"{row['name']} [{system}]: {one.seconds:.2f} s, then {many.seconds:.2f} s,",
                  f"x{speed_up:.2f}" if agrees else "WRONG", flush=True)
    for group, figures in speed_ups.items():
        print(f"{group}, speed-up on {len(os.sched_getaffinity(0))} cores, geometric mean:",
              f"{geometric_mean(figures):.2f}")
    return right and bool(speed_ups)
