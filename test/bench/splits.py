"""What splitting a loop costs, and what a second MPI rank gains. All ranks are on this machine."""

import argparse
import csv
import re
import shutil
import subprocess
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

from cores import WORKLOADS
from stopwatch import Command, Stopwatch

# Each rank gets one hardware thread. The number of ranks follows.
LAUNCHERS = {
    "mpirun.mpich": "env UCX_TLS=self,sm mpirun.mpich -launcher fork -hosts localhost -iface lo "
                    "-bind-to hwthread -n",
    "mpirun.openmpi": "mpirun.openmpi --allow-run-as-root --use-hwthread-cpus --bind-to hwthread "
                      "--mca plm isolated --mca pml ob1 --mca btl self,vader "
                      "--mca oob_tcp_if_include lo --mca if_include lo -n",
}

# The loop on line 5 is split in each turn, whatever its length. None before it may start workers.
PROGRAM = """[a, b, c] := command_line; [turns, rounds, mebibytes] := [val a, val b, val c];
ballast := (mebibytes * 2 ** 20) * 'x';
made := []; turn := 0;
while (turn +:= 1) <= turns loop
  made := [{item} : i in [1..rounds]];
end loop;
print(#made, 'y' in ballast);
"""
TINY = "#str(i + turn)"
BULKY = {"a tuple of reals": "20000 * [float(i + turn)]", "a set of strings": "names(i + turn)"}
NAMES = "proc names(n); return {'number ' + str(n * 10000 + k) : k in [1..2000]}; end proc;\n"

TRACE = re.compile(r":5: split: .* (\d+) chunks, (\d+) on other ranks, \d+ forks, (\d+) bytes, "
                   r"([\d.]+) ms of work in ([\d.]+) ms on \d+ cores$", re.MULTILINE)


class Split(NamedTuple):
    chunks: float
    far_chunks: float
    size: float
    work_ms: float
    wall_ms: float


def installed_launchers() -> dict[str, list[str]]:
    """The setting keeps a launcher from trying to connect to each X display."""
    return {name: ["env", "HWLOC_PLUGINS_BLACKLIST=hwloc_gl", *words.split()]
            for name, words in LAUNCHERS.items() if shutil.which(name)}


def compile_program(options: argparse.Namespace, program: Path, item: str) -> Path:
    source = program.with_suffix(".setl")
    source.write_text(PROGRAM.format(item=item) + NAMES)
    subprocess.run(["env", "SETL_SPLIT_ALWAYS=2", options.bin / "setlc", "--mpi", source,
                    "-o", program], check=True)
    return program


def trace(launcher: Command, program: Path, turns: int, rounds: int, heap: int = 0) -> list[Split]:
    done = subprocess.run(["env", "SETL_SPLIT_ALWAYS=2", "SETL_TRACE_SPLITS=1", *launcher, program,
                           *map(str, (turns, rounds, heap))],
                          check=True, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    return [Split(*map(float, figures)) for figures in TRACE.findall(done.stderr)]


def splits(options: argparse.Namespace, scratch: Path) -> bool:
    """Medians. A byte's cost leaves out the rounds, which two cores share."""
    tiny = compile_program(options, scratch / "tiny", TINY)
    bulky = {name: compile_program(options, scratch / name.split()[1], item)
             for name, item in BULKY.items()}
    for heap in 0, 128, 1024:
        first = median(trace([], tiny, 1, 2, heap)[0].wall_ms for _ in range(2 * options.runs + 1))
        print(f"a split that forks two workers, with {heap} MiB in use: {first:.2f} ms")
    ways: dict[str, list[str]] = {"workers": []}
    ways.update((name, [*words, "2"]) for name, words in installed_launchers().items())
    for way, launcher in ways.items():
        again = median(split.wall_ms for split in trace(launcher, tiny, 500, 2))
        chunk = median(split.wall_ms / max(split.far_chunks if launcher else split.chunks, 1)
                       for split in trace(launcher, tiny, 50, 2000))
        print(f"{way}: a split again {again * 1e3:.0f} us, a chunk {chunk * 1e3:.1f} us")
        for name, program in bulky.items():
            byte = median((split.wall_ms - split.work_ms / 2) / split.size
                          for split in trace(launcher, program, 9, 60))
            print(f"{way}: a byte of {name} {byte * 1e6:.2f} ns", flush=True)
    return True


def ranks(options: argparse.Namespace, scratch: Path) -> bool:
    """The times include the launcher's own, which shows less at --size long."""
    rows = csv.DictReader((WORKLOADS / "sizes.tsv").read_text().splitlines(), delimiter="\t")
    launchers, stopwatch, right = installed_launchers(), Stopwatch(options.runs, cpu=False), True
    speed_ups: dict[str, list[float]] = {name: [] for name in launchers}
    size = options.size
    for row in rows:
        if options.names and not {row["name"], row["group"]} & set(options.names):
            continue
        source, program = WORKLOADS / f"{row['name']}.setl", scratch / row["name"]
        subprocess.run([options.bin / "setlc", "--mpi", "-march=native", source, "-o", program],
                       check=True)
        for name, launcher in launchers.items():
            one, two = (stopwatch.best([*launcher, count, program, row[size]]) for count in "12")
            agrees = one.output == two.output == row.get(f"{size}_output", one.output or "?")
            right &= agrees
            speed_ups[name].append(one.seconds / two.seconds)
            print(f"{row['name']} [{name}]: {one.seconds:.2f} s, then {two.seconds:.2f} s,",
                  f"x{speed_ups[name][-1]:.2f}" if agrees else "WRONG", flush=True)
    for name, figures in speed_ups.items():
        if figures:
            print(f"speed-up of two ranks over one [{name}], geometric mean:",
                  f"{geometric_mean(figures):.2f}")
    return right and any(speed_ups.values())
