"""Generated programs of many lines: how long they take to compile and run, beside GNU SETL."""

import argparse
import csv
import os
import re
import subprocess
import sys
from collections.abc import Callable
from itertools import product
from pathlib import Path

from stopwatch import GNU_SETL, Command, Run, Stopwatch

HERE = Path(__file__).resolve().parent
SHAPES = HERE.parent / "large"
FEW_LINES, MANY_LINES = 2_000, 20_000
MOST_GROWTH = 15
MOST_OVER_GNU = {"setl": 2, "setlc": 10}
LIMIT_SECONDS = 30
BEYOND_GNU = {"classic", "handlers"}

FILLER_LINES = 50_000
MOST_OVER_ALONE = 1.2
PASTED = {"collatz", "queens", "bfs", "nbody"}
DECLARATION = re.compile(r"--|var |const |\s")

ARMS = 16, 256, 1_000, 4_000, 16_000
KEYS = {"integers": "{}", "long strings": "'the key of arm {:05}'"}
STEPS = "+ {}", "* 3", "bit_xor {}", "- {}", "bit_or 5", "* 9"
STEPS_IN_AN_ARM = 6
BODIES: dict[str, Callable[[int], str]] = {
    "constants": lambda arm: f"return {arm * arm % 997};",
    "work": lambda arm: f"return (x * 3 + {arm * arm % 997}) mod 1009;",
    "unlike work": lambda arm: f"return {unlike_steps(arm)} mod 1009;",
}
KEYS_IN_TURN, CALLS = 16, 8_000_000
MOST_OVER_FEWEST_ARMS = 2


def generate(tools: Path, shape: Path, lines: int, scratch: Path) -> Path:
    source = scratch / f"{lines}-{shape.name}"
    source.write_bytes(subprocess.check_output([tools / "setl", "--no-cache", shape, str(lines)]))
    return source


def run_both(stopwatch: Stopwatch, tools: Path, source: Path) -> dict[str, Run]:
    """The time of setlc includes running what it made."""
    program = source.with_suffix("")
    built = stopwatch.best([tools / "setlc", source, "-o", program])
    ran = built if built.output is None else stopwatch.best([program])
    return {
        "setl": stopwatch.best([tools / "setl", source]),
        "setlc": built if ran is built else ran._replace(seconds=built.seconds + ran.seconds),
    }


def measure_shape(options: argparse.Namespace, shape: Path, scratch: Path) -> bool:
    stopwatch = Stopwatch(options.runs, options.cpu, LIMIT_SECONDS)
    sources = [generate(options.bin, shape, lines, scratch) for lines in (FEW_LINES, MANY_LINES)]
    few, many = (run_both(stopwatch, options.bin, source) for source in sources)
    answers = {run.output for run in many.values()}
    holds = few["setl"].output == few["setlc"].output
    figures = []
    has_peer = GNU_SETL and shape.stem not in BEYOND_GNU
    gnu = stopwatch.best([GNU_SETL, sources[-1]]) if has_peer else None
    if gnu:
        figures.append(f"gnu {'over ' * gnu.timed_out}{gnu.seconds:.2f} s")
        if not gnu.timed_out:
            answers.add(gnu.output)
    for name, run in many.items():
        figures.append(f"{name} {few[name].seconds:.2f} then {run.seconds:.2f} s")
        holds &= run.seconds <= MOST_GROWTH * few[name].seconds
        if gnu:
            figures[-1] += f" (x{run.seconds / gnu.seconds:.1f})"
            holds &= run.seconds <= MOST_OVER_GNU[name] * gnu.seconds
    is_right = len(answers) == 1 and None not in answers
    verdict = "  WRONG" if not is_right else "" if holds else "  SLOW"
    print(f"{shape.stem}: {', '.join(figures)}{verdict}", flush=True)
    return is_right and holds


def large(options: argparse.Namespace, scratch: Path) -> bool:
    """On one core, ten times the lines may take 15 times as long. With an empty cache setl may take
    twice as long as GNU SETL, and setlc ten times."""
    found = sorted(SHAPES.glob("*.setl"))
    shapes = [shape for shape in found if not options.names or shape.stem in options.names]
    if not shapes:
        sys.exit("no such shape")
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    failed = sum(not measure_shape(options, shape, scratch) for shape in shapes)
    print(f"{len(shapes) - failed} passed, {failed} failed")
    return failed == 0


def unlike_steps(arm: int) -> str:
    """No two arms have the same operations in the same order."""
    text, digits = "x", arm * 7919
    for _ in range(STEPS_IN_AN_ARM):
        digits, step = divmod(digits, len(STEPS))
        text = f"({text} {STEPS[step].format(arm % 997)})"
    return text


def case_program(arms: int, key: str, body: Callable[[int], str]) -> str:
    """It prints the milliseconds of its second pass, since the JIT compiles in the first."""
    used = [key.format(arm) for arm in range(arms // KEYS_IN_TURN - 1, arms, arms // KEYS_IN_TURN)]
    return "\n".join([
        f"keys := [{', '.join(used)}]; x := 0;",
        "for turn in [1..2] loop began := time;",
        f"for i in [1..{CALLS // KEYS_IN_TURN}], k in keys loop x := (x + f(k, i)) mod 4096;",
        "end loop; end loop; print('took', time - began, x);",
        "proc f(k, x); case k",
        *(f"when {key.format(arm)} => {body(arm)}" for arm in range(arms)),
        "end case; return 0; end proc;", ""])


def cases(options: argparse.Namespace, scratch: Path) -> bool:
    """Nanoseconds for a call of a routine that is one `case`, with 16 keys in turn."""
    stopwatch, source, program = Stopwatch(1, options.cpu), scratch / "case.setl", scratch / "case"
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})  # or the loop would be split
    print(f"arms: {' '.join(map(str, ARMS))}")
    failed = 0
    for (keys, key), (bodies, body) in product(KEYS.items(), BODIES.items()):
        times: dict[str, list[float]] = {"setl": [], "setlc": []}
        for arms in ARMS:
            source.write_text(case_program(arms, key, body))
            subprocess.run([options.bin / "setlc", source, "-o", program], check=True)
            times["setl"].append(seconds_inside(stopwatch, [options.bin / "setl", source]))
            times["setlc"].append(seconds_inside(stopwatch, [program]))
        for name, row in times.items():
            holds = max(row) <= MOST_OVER_FEWEST_ARMS * row[0]
            failed += not holds
            figures = " ".join(f"{seconds * 1e9 / CALLS:.1f}" for seconds in row)
            print(f"{keys}, {bodies}, {name}: {figures}{'' if holds else '  SLOW'}", flush=True)
    return failed == 0


def paste(workload: str, filler: list[str]) -> str:
    """Puts the workload's statements amid the filler's, and makes them print their time."""
    lines = workload.splitlines()
    start = next(i for i, line in enumerate(lines) if line and not DECLARATION.match(line))
    end = next((i for i, line in enumerate(lines) if line.startswith(("proc ", "op "))), len(lines))
    half = len(filler) // 2
    timed = ["began := time;", *lines[start:end], "print('took', time - began);"]
    return "\n".join([*lines[:start], *filler[:half], *timed, *filler[half:], *lines[end:], ""])


def filler_of(tools: Path, scratch: Path) -> list[str]:
    """Its variables are renamed, and every line is a whole statement."""
    text = generate(tools, SHAPES / "many-loops.setl", FILLER_LINES, scratch).read_text()
    return re.sub(r"\b([stfx]|v\d+)\b", r"filler_\1", text).splitlines()


def seconds_inside(stopwatch: Stopwatch, command: Command) -> float:
    took = [re.search(r"^took (\d+)", stopwatch.best(command).output or "", re.M) for _ in range(2)]
    return min(int(found[1]) if found else sys.exit(f"{command} failed") for found in took) / 1000


def pasted(options: argparse.Namespace, scratch: Path) -> bool:
    """A workload's own processor time, alone and amid 50,000 other lines."""
    with open(HERE / "sizes.tsv") as table:
        workloads = list(csv.DictReader(table, delimiter="\t"))
    stopwatch, filler = Stopwatch(1, options.cpu), filler_of(options.bin, scratch)
    source, program, failed = scratch / "pasted.setl", scratch / "pasted", 0
    for workload in (w for w in workloads if w["name"] in (options.names or PASTED)):
        size, times = workload.get(options.size, workload["full"]), []
        for around in filler[:0], filler:
            source.write_text(paste((HERE / f"{workload['name']}.setl").read_text(), around))
            subprocess.run([options.bin / "setlc", source, "-o", program], check=True)
            times.append([seconds_inside(stopwatch, [options.bin / "setl", source, size]),
                          seconds_inside(stopwatch, [program, size])])
        pairs = list(zip(("setl", "setlc"), *times))
        holds = all(amid <= MOST_OVER_ALONE * alone for _, alone, amid in pairs)
        failed += not holds
        figures = ", ".join(f"{name} {alone:.3f} then {amid:.3f} s" for name, alone, amid in pairs)
        print(f"{workload['name']}: {figures}{'' if holds else '  SLOW'}", flush=True)
    return failed == 0
