#!/usr/bin/python3
"""Measure the compiler beside its peers, in one run, and check every answer.

    measure.py                                   full sizes, against tuned C++ and PyPy
    measure.py speed general fib                 one group and one workload
    measure.py speed --size small --with jit,gnu,python
    measure.py speed general --size tenfold      ten times the full size; answers must agree
    measure.py parallel                          loops that can be split, on one core and on all
    measure.py ranks                             the same, on one MPI rank and on two
    measure.py ranks --size long                 likewise, in jobs of a few seconds
    measure.py cores                             every workload, query and start-up: none may be
                                                 5% slower on all cores than on one
    measure.py splits                            the cost of a split, a chunk and a byte
    measure.py scaling                           each idiom at n and 10 n
    measure.py queries                           queries as on paper, and indexed by hand
    measure.py handfuls                          queries of a few members, with plans and without
    measure.py startup                           short scripts, first run and repeated
    measure.py large                             generated programs of 2,000 and 20,000 lines
    measure.py cases                             a `case` of 16 to 16,000 arms
    measure.py pasted                            workloads alone, and amid 50,000 other lines
    measure.py overheads                         memory, large sources, streams and the profiler
    measure.py packages                          sorting, CSV, JSON and storage
    measure.py editing                           the language server: delay of errors, and memory
    measure.py pairs                             closures and `try`, beside plain code
    measure.py python                            the Python module: pairs, array, calls, compiling,
                                                 leaks and graph

The systems are aot, unplanned (aot with no plans for queries), unsplit (aot with no loop that can
be split), jit, classic and classic-jit (NAME-classic.setl, where there is one), and the peers cpp,
pypy, python and gnu.
A peer that is not installed is skipped. They need the Debian
packages g++, libboost1.81-dev, libgmp-dev, pypy3 and python3; gnu is the GNU SETL executable named
by $GNU_SETL.

A time is the least wall time of --runs runs of the whole process, or with --cpu the least processor
time; jit includes compiling, from an empty cache. Peak memory never reads below this script's own,
about 14 MiB. All but parallel, ranks, cores, splits, startup and large keep every program on one
core, unless --all-cores is given.
"""

import argparse
import csv
import os
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from typing import Iterator, NamedTuple

from bundled import packages
from cores import none_is_slower, one_core, parallel
from editing import editing
from from_python import python
from large import cases, large, pasted
from overheads import overheads
from splits import ranks, splits
from stopwatch import GNU_SETL, Command, Run, Stopwatch

HERE = Path(__file__).resolve().parent
TESTS = HERE.parent
CXX = ["g++", "-std=c++20", "-O2", "-march=native", "-ffp-contract=off"]
CXX_HEADERS = "#include <boost/unordered/unordered_flat_map.hpp>\n#include <gmp.h>\n"


class System(NamedTuple):
    suffix: str  # of a workload's source file
    tool: Command
    compiles: bool = False
    libraries: Command = ()


def known_systems(tools: Path) -> dict[str, System]:
    setl: Command = [tools / "setl"]
    setlc: Command = [tools / "setlc", "-march=native"]
    return {
        "aot": System(".setl", setlc, compiles=True),
        "unplanned": System(".setl", ["env", "SETL_NO_PLANS=1", *setlc], compiles=True),
        "unsplit": System(".setl", ["env", "SETL_NO_TASKS=1", *setlc], compiles=True),
        "jit": System(".setl", setl),
        "classic": System("-classic.setl", setlc, compiles=True),
        "classic-jit": System("-classic.setl", setl),
        "cpp": System(".cpp", CXX, compiles=True, libraries=["-lgmp"]),
        "pypy": System(".py", ["pypy3"]),
        "python": System(".py", ["python3"]),
        "gnu": System(".setl", [GNU_SETL]),
    }


def is_installed(system: System) -> bool:
    if not shutil.which(system.tool[0]):
        return False
    if system.tool != CXX:
        return True
    probe = [*CXX, "-E", "-x", "c++", "-", "-o", os.devnull]
    return subprocess.run(probe, input=CXX_HEADERS, text=True, capture_output=True).returncode == 0


def chosen_systems(options: argparse.Namespace) -> dict[str, System]:
    known, chosen = known_systems(options.bin), {}
    for name in options.systems.split(","):
        if name not in known:
            sys.exit(f"unknown system {name}; choose from {', '.join(known)}")
        if is_installed(known[name]):
            chosen[name] = known[name]
        elif isinstance(known[name].tool[0], Path):
            sys.exit(f"{known[name].tool[0]} has not been built")
        else:
            print(f"skipping {name}: not installed (see --help)", file=sys.stderr)
    return chosen or sys.exit("no system to measure")


def prepare(system: System, source: Path, scratch: Path) -> Command:
    """Compile the workload if this system needs it; return the command that runs it."""
    if not system.compiles:
        return [*system.tool, source]
    program = scratch / f"{source.name}.exe"
    built = subprocess.run([*system.tool, source, "-o", program, *system.libraries])
    return ["false"] if built.returncode else [program]


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def cell(run: Run | None, expected: str) -> str:
    if run is None:
        return "-"
    if run.timed_out:
        return f"over {run.seconds:.0f} s"
    return f"{run.seconds:.3f} s, {run.peak_mib:.0f} MiB" if run.output == expected else "WRONG"


def summarise(times: dict[str, dict[str, float]], groups: dict[str, list[str]], base: str) -> None:
    """Each system against the base by group, then each classic version against its standard one."""
    for group, members in groups.items():
        ratios = defaultdict(list)
        for seconds in (times[name] for name in members if base in times[name]):
            for system in seconds:
                if system != base and not system.startswith("classic"):
                    ratios[system].append(seconds[system] / seconds[base])
        means = [f"{system} {geometric_mean(values):.3g}" for system, values in ratios.items()]
        if means:
            print(f"{group}: {', '.join(means)}")
    for classic, standard in ("classic", "aot"), ("classic-jit", "jit"):
        both = {name: t for name, t in times.items() if classic in t and standard in t}
        shares = [f"{name} {t[classic] / t[standard]:.3g}" for name, t in both.items()]
        if shares:
            print(f"{classic} over {standard}: {', '.join(shares)}")


def all_workloads() -> list[dict[str, str]]:
    """The rows of every sizes.tsv, each with its folder."""
    return [{**workload, "folder": str(table.parent)}
            for table in [HERE / "sizes.tsv", *sorted(HERE.glob("*/sizes.tsv"))]
            for workload in csv.DictReader(table.read_text().splitlines(), delimiter="\t")]


def speed(options: argparse.Namespace, scratch: Path) -> bool:
    chosen = [w for w in all_workloads()
              if not options.names or {w["name"], w["group"]} & options.names]
    if not chosen:
        sys.exit("no such workload or group in sizes.tsv")
    systems, stopwatch = chosen_systems(options), Stopwatch(options.runs, options.cpu)
    times, groups, wrong = {}, defaultdict(list), 0
    row("workload", *systems)
    row(*["---"] * (len(systems) + 1))
    for workload in chosen:
        name, size = workload["name"], workload.get(options.size, workload["full"] + "0")
        runs = {
            label: stopwatch.best([*prepare(system, source, scratch), size])
            for label, system in systems.items()
            if (source := Path(workload["folder"], name + system.suffix)).exists()
        }
        expected = workload.get(f"{options.size}_output", next(iter(runs.values())).output or "?")
        row(name, *(cell(runs.get(label), expected) for label in systems))
        times[name] = {label: run.seconds for label, run in runs.items() if run.output == expected}
        groups[workload["group"]].append(name)
        wrong += sum(run.output != expected and not run.timed_out for run in runs.values())
    base = next(iter(systems))
    print(f"\ntime over that of {base}, geometric mean; {wrong} wrong")
    summarise(times, {**groups, "all": list(times)}, base)
    return wrong == 0


def planned_queries() -> list[Path]:
    return sorted(sized.with_suffix(".setl") for sized in TESTS.glob("queries/*.args"))


def queries(options: argparse.Namespace, scratch: Path) -> bool:
    """Each query as on paper, beside the versions of it in by-hand/."""
    known, size = known_systems(options.bin), "100000" if options.size == "small" else "1000000"
    peers = {"by hand": known["aot"], "cpp": known["cpp"],
             "sqlite": System(".sql", [sys.executable, HERE / "by-hand/sqlite.py"])}
    stopwatch, wrong = Stopwatch(options.runs, options.cpu), 0
    row("query", "as on paper", *peers, "time and memory over by hand")
    row(*["---"] * (len(peers) + 3))
    for case in planned_queries():
        twin = HERE / "by-hand" / case.name
        if not twin.exists() or (options.names and case.stem not in options.names):
            continue
        own = stopwatch.best([*prepare(known["aot"], case, scratch), size])
        runs = {label: stopwatch.best([*prepare(peer, source, scratch), size])
                for label, peer in peers.items()
                if (source := twin.with_suffix(peer.suffix)).exists() and is_installed(peer)}
        hand = runs["by hand"]
        expected = hand.output or "?"
        row(case.stem, cell(own, expected), *(cell(runs.get(label), expected) for label in peers),
            f"{own.seconds / hand.seconds:.2f}, {own.peak_mib / hand.peak_mib:.2f}")
        wrong += sum(run.output != expected for run in (own, *runs.values()))
    return wrong == 0


def handfuls(options: argparse.Namespace, scratch: Path) -> bool:
    """What plans cost where no index is ever built."""
    known, stopwatch = known_systems(options.bin), Stopwatch(options.runs, options.cpu)
    agree, apart = True, Path(tempfile.mkdtemp(dir=scratch))
    for source in sorted(HERE.glob("handfuls/*.setl")):
        bare, own = stopwatch.in_turn(
            partial(stopwatch.fresh, [*prepare(known["unplanned"], source, apart), "10000000"]),
            partial(stopwatch.fresh, [*prepare(known["aot"], source, scratch), "10000000"]), 1.02)
        print(f"{source.stem}: {own.seconds:.3f} s, {own.seconds / bare.seconds:.2f} of unplanned")
        agree &= own.output is not None and own.output == bare.output
    return agree


def pairs(options: argparse.Namespace, scratch: Path) -> bool:
    """Closures and `try`, each beside the plain code for the same job."""
    aot, stopwatch = known_systems(options.bin)["aot"], Stopwatch(options.runs, options.cpu)
    agree = True
    for twin in sorted(HERE.glob("pairs/*-plain.setl")):
        source = twin.with_name(twin.name.replace("-plain", ""))
        own, plain = (stopwatch.best(prepare(aot, each, scratch)) for each in (source, twin))
        print(f"{source.stem}: {own.seconds:.3f} s, {own.seconds / plain.seconds:.2f} of plain")
        agree &= own.output is not None and own.output == plain.output
    return agree


def scaling(options: argparse.Namespace, scratch: Path) -> bool:
    """Ten times the work may take 30 times as long (caches, logarithms); quadratic takes 100."""
    found = sorted([*TESTS.glob("scaling/*.setl"), *planned_queries()])
    cases = [case for case in found if not options.names or case.stem in options.names]
    if not cases:
        sys.exit("no such idiom")
    stopwatch, failed = Stopwatch(options.runs, options.cpu, limit=10), 0
    for case in cases:
        command = prepare(known_systems(options.bin)["aot"], case, scratch)
        small, large = (stopwatch.best([*command, str(n)]) for n in (100_000, 1_000_000))
        growth = large.seconds / small.seconds
        holds = None not in (small.output, large.output) and growth <= 30
        failed += not holds
        figures = f"{large.seconds:.3f} s, {large.peak_mib:.0f} MiB, x{growth:.1f}"
        print(f"{case.stem}: {figures}{'' if holds else '  FAIL'}", flush=True)
    print(f"{len(cases) - failed} passed, {failed} failed")
    return failed == 0


def startup(options: argparse.Namespace, scratch: Path) -> bool:
    """Whole-process time on a one-liner and on the core cases, which compute next to nothing."""
    hello = scratch / "hello.setl"
    hello.write_text('print("hello");\n')
    core = sorted(TESTS.glob("cases/standard/core/*.setl"))
    setl, stopwatch = options.bin / "setl", Stopwatch(options.runs, options.cpu)
    for label, scripts in ("one line", [hello]), ("scripts", core):
        columns = {
            "first run": [stopwatch.best([setl, script]) for script in scripts],
            "repeated": [stopwatch.best([setl, script], warm=True) for script in scripts],
        }
        if GNU_SETL:
            columns["gnu"] = [stopwatch.best([GNU_SETL, script]) for script in scripts]
        if any(run.output is None for runs in columns.values() for run in runs):
            sys.exit(f"{label}: a run failed")
        times = {name: median(run.seconds for run in runs) for name, runs in columns.items()}
        print(f"{label}, median: " + ", ".join(f"{k} {v * 1000:.1f} ms" for k, v in times.items()))
    return True


def every_command(options: argparse.Namespace, scratch: Path) -> Iterator[tuple[str, Command]]:
    """Names may also be the groups `queries` and `startup`."""
    known, size = known_systems(options.bin), "small" if options.size == "small" else "full"
    programs = [(w["group"], Path(w["folder"], w["name"] + ".setl"), w[size])
                for w in all_workloads()]
    programs += [("queries", case, "100000" if size == "small" else "1000000")
                 for case in planned_queries()]
    for group, source, argument in programs:
        for system in "aot", "jit":
            is_named = not options.names or {group, source.stem} & options.names
            if is_named and system in options.systems.split(","):
                command = prepare(known[system], source, scratch)
                yield f"{source.stem} [{system}]", [*command, argument]
    if not options.names or "startup" in options.names:
        for script in sorted(TESTS.glob("cases/standard/core/*.setl")):
            yield f"{script.stem} [start-up]", [options.bin / "setl", script]


def cores(options: argparse.Namespace, scratch: Path) -> bool:
    return none_is_slower(options, every_command(options, scratch))


MEASURES = {
    "speed": speed, "scaling": scaling, "startup": startup, "overheads": overheads,
    "large": large,
    "cases": cases,
    "pasted": pasted,
    "queries": queries,
    "handfuls": handfuls,
    "packages": packages,
    "pairs": pairs,
    "editing": editing,
    "python": python,
    "parallel": parallel,
    "cores": cores,
    "ranks": ranks,
    "splits": splits,
}


USE_ALL_CORES = "parallel", "cores", "ranks", "splits", "startup", "large"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("names", nargs="*", help="one of the measures above; then what to measure of it")
    add("--bin", type=Path, default=TESTS.parent / "build/bin", help="holds setl and setlc")
    add("--size", choices=("small", "full", "tenfold", "long"), default="full")
    add("--with", dest="systems", default="cpp,aot,jit,classic,pypy", help="the first is the base")
    add("--runs", type=int, default=3)
    add("--cpu", action="store_true", help="processor time, which is steadier on a busy machine")
    add("--all-cores", action="store_true", help="let loops be split")
    options = parser.parse_intermixed_args()
    names = options.names
    options.measure = names.pop(0) if names and names[0] in MEASURES else "speed"
    options.names, options.bin = set(names), options.bin.resolve()
    return options


def main() -> int:
    options = parse_options()
    is_free = options.all_cores or options.measure in USE_ALL_CORES
    with tempfile.TemporaryDirectory() as scratch, nullcontext() if is_free else one_core():
        return 0 if MEASURES[options.measure](options, Path(scratch)) else 1


if __name__ == "__main__":
    sys.exit(main())
