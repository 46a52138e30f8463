"""Times a whole process, and keeps its output and peak memory."""

import os
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, NamedTuple, Sequence

GNU_SETL = os.environ.get("GNU_SETL", "")
Command = Sequence[str | Path]


class Run(NamedTuple):
    seconds: float
    peak_mib: float
    output: str | None  # None if the command failed
    timed_out: bool = False


@dataclass
class Stopwatch:
    runs: int
    cpu: bool
    limit: float = 120

    def once(self, command: Command, cache: str) -> Run:
        # GNU SETL starts its translator from PATH.
        path = os.pathsep.join(filter(None, [os.environ["PATH"], os.path.dirname(GNU_SETL)]))
        env = dict(os.environ, XDG_CACHE_HOME=cache, PATH=path)
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile("w+") as size:
            # A classic program has no command line, so the last argument is also the input.
            print(command[-1], file=size)
            size.seek(0)
            start = time.perf_counter()
            child = subprocess.Popen(command, stdin=size, stdout=out, env=env, cwd=cache)
            timer = threading.Timer(self.limit, child.kill)
            timer.start()
            _, status, usage = os.wait4(child.pid, 0)
            seconds = usage.ru_utime + usage.ru_stime if self.cpu else time.perf_counter() - start
            timed_out = time.perf_counter() - start >= self.limit
            timer.cancel()
            out.seek(0)
            output = None if status else out.read().decode(errors="replace").strip()
        return Run(seconds, usage.ru_maxrss / 1024, output, timed_out)

    def best(self, command: Command, warm: bool = False) -> Run:
        """The fastest run, or the first that fails. A slow command is not repeated."""
        results = []
        with tempfile.TemporaryDirectory() as kept:
            for _ in range(self.runs + warm):
                with tempfile.TemporaryDirectory() as fresh:
                    results.append(self.once(command, kept if warm else fresh))
                if results[-1].output is None or results[-1].seconds > 5:
                    return results[-1]
        return min(results, key=lambda run: run.seconds)

    def fresh(self, command: Command) -> Run:
        with tempfile.TemporaryDirectory() as cache:
            return self.once(command, cache)

    def in_turn(self, base: Callable[[], Run], other: Callable[[], Run],
                allowed: float) -> tuple[Run, Run]:
        """The fastest run of each, or one that fails. They take turns, so that a passing load slows
        both, and get up to four times the runs while `other` seems over `allowed` times as slow."""
        best = base(), other()
        for done in range(1, 4 * self.runs):
            has_failed = any(run.output is None for run in best)
            if has_failed or (done >= self.runs and best[1].seconds <= allowed * best[0].seconds):
                break
            best = faster(best[0], base()), faster(best[1], other())
        return best


def faster(best: Run, run: Run) -> Run:
    return run if run.output != best.output or run.seconds < best.seconds else best
