"""The twin of jobs.setl, for all but sorting."""

import csv
import json
import pickle
import sys
import time
from typing import Any, Iterator

clock, job, argument = sys.argv[1:]


def now() -> float:
    return 1000 * (time.process_time() if clock == "cpu" else time.perf_counter())


def edges(count: int) -> Iterator[tuple[int, int]]:
    seed = 1
    for _ in range(count):
        tail = seed * 48271 % 2147483647
        seed = tail * 48271 % 2147483647
        yield tail % (count // 10), seed % (count // 10)


def read() -> None:
    start = now()
    with open(argument, newline="", encoding="utf-8") as file:
        if job == "csv-loop":
            answer = sum(len(row["city"]) for row in csv.DictReader(file))
        else:
            readers: dict[str, Any] = {"csv-rows": csv.reader, "csv-maps": csv.DictReader}
            rows = json.load(file) if job == "json" else list(readers[job](file))
            answer = len(rows)
    print(now() - start, answer)


def save_and_load() -> None:
    graph: Any = set(edges(int(argument))) if job == "save-pairs" else {}
    if job == "save-neighbours":
        for tail, head in edges(int(argument)):
            graph.setdefault(tail, set()).add(head)
    start = now()
    with open("graph.pickle", "wb") as out:
        pickle.dump(graph, out, pickle.HIGHEST_PROTOCOL)
    saved = now()
    with open("graph.pickle", "rb") as file:
        copy = pickle.load(file)
    loaded = now()
    count = len(copy) if job == "save-pairs" else sum(map(len, copy.values()))
    print(saved - start, loaded - saved, count)


if job.startswith("save"):
    save_and_load()
else:
    read()
