"""Costs that the workloads don't show: memory, large sources, streams, images and the profiler."""

import argparse
import csv
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

from stopwatch import Command, Run, Stopwatch

HERE = Path(__file__).resolve().parent

SET_OF_INTEGERS = "print(#{k * 2654435761 mod 2 ** 40 : k in [1..val command_line(1)]});"

PREFIX_IMAGES = """read n; g = nl;
(1 <= forall i <= n) g(i // 1000, i) = i; g(i // 1000, i) = g(i // 1000, i) + 1;;
print [+: 1 <= i <= n] #g{i // 1000, i};
"""

FILTERS = {
    "filter.setl": """source := open(command_line(1), 'r');
while (line := getline source) /= om loop
  if 'error' in line then print(to_upper line); end if;
end loop;
""",
    "filter.py": """import sys
for line in open(sys.argv[1]):
    if 'error' in line:
        sys.stdout.write(line.upper())
""",
}

ROUTINE = """proc step{k}(s, n);
  seen := {{}};
  for x in s | x mod 7 /= {k} mod 7 loop
    if x > n then
      seen with:= [x, 'step {k}'];
    end if;
  end loop;
  if n < 0 then return step{following}(domain seen, n + 1); end if;
  return #seen + {k};
end proc;
"""


class Bench:
    def __init__(self, options: argparse.Namespace, scratch: Path):
        self.setl, self.setlc = options.bin / "setl", options.bin / "setlc"
        self.scratch, self.stopwatch = scratch, Stopwatch(options.runs, options.cpu)

    def write(self, name: str, text: str) -> Path:
        (self.scratch / name).write_text(text)
        return self.scratch / name

    def compile(self, source: Path, *flags: str) -> Path:
        program = self.scratch / f"{source.stem}{''.join(flags)}.exe"
        subprocess.run([self.setlc, *flags, source, "-o", program], check=True)
        return program

    def run(self, *command: str | Path) -> Run:
        result = self.stopwatch.best(command)
        return result if result.output is not None else sys.exit(f"{command[0]} failed")


def peak_bytes(command: Command) -> int:
    """By GNU time, since a child of this script starts with the script's own memory."""
    done = subprocess.run(["time", "-f", "%M", *command], capture_output=True, check=True)
    return int(done.stderr) * 1024


def memory(bench: Bench) -> str:
    hello = bench.write("hello.setl", "print('hello');")
    jit, aot = peak_bytes([bench.setl, "--no-cache", hello]), peak_bytes([bench.compile(hello)])
    program, members = bench.compile(bench.write("set.setl", SET_OF_INTEGERS)), 1_000_000
    each = (peak_bytes([program, str(members)]) - peak_bytes([program, "1"])) / members
    return (f"peak memory: one line {jit / 2**20:.1f} MiB, compiled {aot / 2**20:.1f} MiB; "
            f"a million scattered integers in a set, {each:.1f} bytes each")


def large_source(bench: Bench) -> str:
    count = 2000
    text = "print(step0({1..20}, 3));\n" + "".join(
        ROUTINE.format(k=k, following=(k + 1) % count) for k in range(count))
    seconds = bench.run(bench.setl, bench.write("large.setl", text)).seconds
    return f"{len(text.splitlines())} lines that run one routine: {seconds:.2f} s"


def prefix_images(bench: Bench) -> str:
    program = bench.compile(bench.write("images.setl", PREFIX_IMAGES))
    small, large = (bench.run(program, str(n)).seconds for n in (100_000, 1_000_000))
    return f"classic images by prefix: {small:.3f} s for 10^5 tuples, {large:.3f} s for 10^6"


def line_filter(bench: Bench) -> str:
    with open(log := bench.scratch / "log.txt", "w") as out:
        while (size := out.tell()) < 100_000_000:
            out.writelines(f"{size + k} {'error' if k % 10 == 0 else 'info'}: the job on node "
                           f"{k % 97} has changed its state\n" for k in range(1000))
    setl, python = (bench.write(name, text) for name, text in FILTERS.items())
    ours, theirs = bench.run(bench.setl, setl, log), bench.run("python3", python, log)
    if ours.output != theirs.output:
        sys.exit("the filters disagree")
    return f"a line filter over 100 MB: {ours.seconds:.2f} s, CPython {theirs.seconds:.2f} s"


def profiler(bench: Bench) -> str:
    ratios = []
    with open(HERE / "sizes.tsv") as table:
        for workload in csv.DictReader(table, delimiter="\t"):
            source, size = HERE / f"{workload['name']}.setl", workload["full"]
            plain, profiled = bench.compile(source), bench.compile(source, "--profile")
            ratios.append(bench.run(profiled, size).seconds / bench.run(plain, size).seconds)
    return f"time with --profile over time without, geometric mean: {geometric_mean(ratios):.3f}"


def overheads(options: argparse.Namespace, scratch: Path) -> bool:
    bench = Bench(options, scratch)
    for measure in memory, large_source, prefix_images, line_filter, profiler:
        if not options.names or measure.__name__ in options.names:
            print(measure(bench), flush=True)
    return True
