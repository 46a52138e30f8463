"""The Python module's costs, beside pickle, NumPy's copy and NetworkX.

They are timed within one process, of Debian's Python if there is one, since that has the peers.
"""

import argparse
import os
import pickle
import random
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Callable

JOBS = Path(__file__).resolve().parent / "Inputs" / "from_python.setl"
RUNS = int(os.environ.get("RUNS", 3))


def timed(action: Callable[[], Any]) -> tuple[float, Any]:
    """The least time, and the last result. Freeing a result is not counted."""
    least, result = float("inf"), None
    for _ in range(RUNS):
        result = None
        start = time.perf_counter()
        result = action()
        least = min(least, time.perf_counter() - start)
    return least, result


def milliseconds(action: Callable[[], Any]) -> str:
    return f"{timed(action)[0] * 1000:.3g} ms"


def each_of(count: int, action: Callable[..., Any], *arguments: Any) -> str:
    def repeat() -> None:
        for _ in range(count):
            action(*arguments)
    return f"{timed(repeat)[0] / count * 1e6:.3g} µs"


def random_edges(nodes: int, count: int) -> set[tuple[int, int]]:
    draw, edges = random.Random(1), set[tuple[int, int]]()
    while len(edges) < count:
        edges.add((draw.randrange(nodes), draw.randrange(nodes)))
    return edges


def pairs(setl: Any) -> None:
    jobs, edges = setl.load(JOBS), random_edges(100_000, 500_000)
    names = [f"station {n}" for n in range(100_000)]
    for label, value in [("a set of integer pairs", edges), ("a list of them", sorted(edges)),
                         ("a dict of integers", dict(enumerate(b for _, b in edges))),
                         ("a dict made in order", {n: n + 1 for n in range(500_000)}),
                         ("a set of string pairs", {(names[a], names[b]) for a, b in edges})]:
        assert jobs.size(value) == 500_000
        pickled, kept = pickle.dumps(value), setl.Value(value)
        print(f"500,000 pairs, {label}: in {milliseconds(lambda: jobs.size(value))}, "
              f"pickle.dumps {milliseconds(lambda: pickle.dumps(value))}; "
              f"out {milliseconds(kept.to_python)}, "
              f"pickle.loads {milliseconds(lambda: pickle.loads(pickled))}")


def array(setl: Any) -> None:
    import numpy
    jobs, numbers = setl.load(JOBS), numpy.random.default_rng(1).random(1_000_000)
    assert jobs.size(numbers) == len(numbers)
    print(f"a million doubles: in {each_of(20, jobs.size, numbers)}, "
          f"NumPy's copy {each_of(20, numbers.copy)}")


def calls(setl: Any) -> None:
    jobs = setl.load(JOBS)
    print(f"an empty call {each_of(200_000, jobs.nothing)}; "
          f"with a pair each way {each_of(200_000, jobs.echo, (1, 'a'))}; "
          f"eval again {each_of(100_000, setl.eval, '1 + 1')}; "
          f"load again {each_of(10_000, setl.load, JOBS)}")


def compiling(setl: Any) -> None:
    script = ("import setl, time; start = time.perf_counter(); setl.load(%r); "
              "print(f'{(time.perf_counter() - start) * 1000:.0f} ms')") % str(JOBS)
    environment = dict(os.environ, XDG_CACHE_HOME=f"{os.environ['XDG_CACHE_HOME']}/empty")
    first, later = (subprocess.check_output([sys.executable, "-c", script], env=environment,
                                            text=True).strip() for _ in range(2))
    print(f"loading {len(JOBS.read_text().splitlines())} lines: {first} from an empty cache, "
          f"{later} in a later process")


def leaks(setl: Any) -> None:
    def resident_after(count: int) -> float:
        for n in range(count):
            echo((n << 70, "a string that is on the heap", {n: 0.5}, setl.Value([n, "a"])))
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")
    echo = setl.load(JOBS).echo
    before = resident_after(10_000)
    print(f"memory grows by {(resident_after(1_000_000) - before) / 1024:.0f} KiB "
          "in a million calls that pass and keep containers")


def graph(setl: Any) -> None:
    """Each side starts from a set of pairs, and ends with Python's own objects."""
    import networkx
    jobs, edges = setl.load(JOBS), random_edges(100_000, 500_000)
    sparse, dense = random_edges(400_000, 250_000), random_edges(5_000, 100_000)
    dense = {(a, b) for a, b in dense if a != b}
    for label, ours, theirs in [
        ("distances from a node, 500,000 edges", lambda: dict(jobs.distances(edges, 1)),
         lambda: networkx.single_source_shortest_path_length(networkx.DiGraph(edges), 1)),
        ("connected components, 250,000 edges", lambda: jobs.components(sparse),
         lambda: set(map(frozenset, networkx.connected_components(networkx.Graph(sparse))))),
        ("triangles at each node, 100,000 edges", lambda: dict(jobs.triangles(dense)),
         lambda: networkx.triangles(networkx.Graph(dense))),
    ]:
        (seconds, answer), (peer_seconds, expected) = timed(ours), timed(theirs)
        assert answer == expected
        print(f"{label}: {seconds:.3f} s, NetworkX {networkx.__version__} {peer_seconds:.3f} s")


PARTS = {part.__name__: part for part in (pairs, array, calls, compiling, leaks, graph)}


def python(options: argparse.Namespace, scratch: Path) -> bool:
    command = "/usr/bin/python3" if os.path.exists("/usr/bin/python3") else sys.executable
    environment = dict(os.environ, PYTHONPATH=str(options.bin.parent / "python"),
                       XDG_CACHE_HOME=str(scratch), RUNS=str(options.runs))
    if unknown := options.names - PARTS.keys():
        sys.exit(f"there is no {min(unknown)}; choose among {', '.join(PARTS)}")
    return all(subprocess.run([command, "-B", __file__, name], env=environment).returncode == 0
               for name in PARTS if name in (options.names or PARTS))


if __name__ == "__main__":
    PARTS[sys.argv[1]](__import__("setl"))
