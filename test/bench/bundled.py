"""Measures the bundled packages beside std::stable_sort and CPython's csv, json and pickle.

Each program times its own steps, so making the data is left out. At the full size there are a
million records or edges, 100 MB of CSV or JSON, and 1 GB for the loop; the small size is a tenth.
"""

import argparse
import json
import random
import subprocess
import sys
from pathlib import Path
from typing import Any, Iterator, NamedTuple

from stopwatch import Command, Stopwatch

JOBS = Path(__file__).resolve().parent / "packages" / "jobs"
CITIES = ["Bath", "Kingston upon Hull", "York", "Newcastle", "Ely", "Milton Keynes"]
NOTES = ["", "paid by card", "left at the door, as asked", "returned", "gift wrapped in a café"]


class Timing(NamedTuple):
    steps: list[float]
    answer: str
    peak_mib: float


def orders() -> Iterator[dict[str, Any]]:
    chance = random.Random(1)
    for number in range(10_000):
        yield {
            "id": number,
            "customer": f"customer-{chance.randrange(10**6)}",
            "city": chance.choice(CITIES),
            "date": f"2024-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}",
            "amount": round(chance.uniform(1, 5000), 2),
            "note": chance.choice(NOTES),
        }


def write_repeated(path: Path, size: int, front: str, piece: str, back: str) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write(front)
        for _ in range(size // len(piece)):
            file.write(piece)
        file.write(back)


def make_input(job: str, scale: int, scratch: Path) -> str:
    path = scratch / "input"
    size = scale * (1000 if job == "csv-loop" else 100)
    if job == "json":
        rows = (dict(order, items=[order["id"] % 97, 3, 500], paid=True) for order in orders())
        write_repeated(path, size, "[", "".join(json.dumps(row) + ",\n" for row in rows), "{}]")
    elif job.startswith("csv"):
        cells = ([f'"{x}"' if "," in str(x) else str(x) for x in row.values()] for row in orders())
        lines = "".join(",".join(row) + "\r\n" for row in cells)
        write_repeated(path, size, ",".join(next(orders())) + "\r\n", lines, "")
    return str(path) if job.startswith(("csv", "json")) else str(scale)


def best(command: Command, runs: int, scratch: Path) -> Timing | None:
    results = [Stopwatch(1, False, limit=300).once(command, str(scratch)) for _ in range(runs)]
    words = [result.output.split() for result in results if result.output]
    if len(words) < runs:
        return None
    steps = [min(map(float, step)) for step in zip(*(line[:-1] for line in words))]
    return Timing(steps, words[0][-1], results[0].peak_mib)


def packages(options: argparse.Namespace, scratch: Path) -> bool:
    ours, cpp = scratch / "ours", scratch / "cpp"
    subprocess.run([options.bin / "setlc", JOBS.with_suffix(".setl"), "-o", ours], check=True)
    subprocess.run(["g++", "-O2", JOBS.with_suffix(".cpp"), "-o", cpp], check=True)
    python: Command = [sys.executable, JOBS.with_suffix(".py")]
    peers: dict[str, Command] = {"sort": [cpp], "sort-names": [cpp]}
    for job in "csv-rows", "csv-maps", "csv-loop", "json", "save-pairs", "save-neighbours":
        peers[job] = python
    scale = {"small": 10**5, "full": 10**6, "tenfold": 10**7}[options.size]
    print(f"{'job':16}{'ours, ms':>10}{'peer, ms':>10}{'peer/ours':>10}{'MiB':>7}{'peer':>7}")
    agree = True
    for job, peer in peers.items():
        if options.names and job not in options.names:
            continue
        arguments = ["cpu" if options.cpu else "wall", job, make_input(job, scale, scratch)]
        runs = 1 if job == "csv-loop" else options.runs
        mine, theirs = (best([*tool, *arguments], runs, scratch) for tool in ([ours], peer))
        if not mine or not theirs or mine.answer != theirs.answer:
            print(f"{job:16}failed, or gave another answer")
            agree = False
            continue
        for name, a, b in zip([job, job.replace("save", "load")], mine.steps, theirs.steps):
            print(f"{name:16}{a:10.0f}{b:10.0f}{b / max(a, 1):10.1f}", end="")
            print(f"{mine.peak_mib:7.0f}{theirs.peak_mib:7.0f}", flush=True)
    return agree
