"""The ways to run a program, each in a scratch folder and within limits of time and memory."""

import os
import resource
import select
import signal
import subprocess
import time
from pathlib import Path
from random import Random
from typing import NamedTuple

from syntax import Program

BASE = "O0"
MODES = ["O2", "jit", "warm", "eager", "aot"]
RANKS = "ranks"  # a further mode, which runs only when it is asked for
LAUNCHER = ("env UCX_TLS=self,sm HWLOC_PLUGINS_BLACKLIST=hwloc_gl "
            "mpirun.mpich -launcher fork -hosts localhost -iface lo -n 2").split()
SOURCE = "random.setl"

# Processor seconds. A program that needs more at -O0 is not worth the other modes' time.
BASE_SECONDS, OTHER_SECONDS = 0.25, 10.0
BLOCKED_SECONDS = 300
LIMITS = {resource.RLIMIT_AS: 4 << 30, resource.RLIMIT_FSIZE: 1 << 26, resource.RLIMIT_CORE: 0}
CONFINED = ["--no-cache", "--restricted", "--maxmem=256m"]
# Where these strike depends on the mode, and compiled programs have no --restricted.
LIMIT_MESSAGES = [b"out of memory", b"the stack is full", b"in restricted mode"]


class Outcome(NamedTuple):
    status: int
    output: bytes
    errors: bytes

    @property
    def over_limit(self) -> bool:
        return (-self.status in (signal.SIGKILL, signal.SIGXFSZ)
                or any(message in self.errors for message in LIMIT_MESSAGES))


def flags(mode: str, seed: int) -> list[str]:
    """The seed also chooses when the tiers change, and the rarer options."""
    choices = {
        BASE: ["-O0"],
        "O2": ["-O2"],
        "jit": [""],
        RANKS: ["--mpi"],
        "warm": [f"--warm-after={count}" for count in (0, 0, 1, 1, 4, "1 --hot-after=2")],
        "eager": [f"--hot-after={count}" for count in (1, 1, 1, 4, 30)],
        "aot": [""] * 16 + ["-g -O2", "-O0", "--explain", "--explain"],
    }
    return Random(f"{mode} {seed}").choice(choices[mode]).split()


def settings(mode: str, seed: int) -> dict[str, str]:
    """Some programs are split into parts as if they were huge, and some have all their loops split
    as if they were long. Some have records side by side, or numbered sets, where that does not pay.
    The base has none of this."""
    chosen = {}
    if mode != BASE and Random(f"split {seed}").random() < 1 / 8:
        chosen["SETL_SPLIT_EAGERLY"] = "1"
    if mode != BASE and Random(f"flat {seed} {mode}").random() < 1 / 2:
        chosen["SETL_FLATTEN_ALWAYS"] = "1"
    if mode != BASE and Random(f"number {seed} {mode}").random() < 1 / 2:
        chosen["SETL_NUMBER_ALWAYS"] = "1"
    if mode != BASE and "SETL_SPLIT_ALWAYS" not in os.environ:
        chosen["SETL_SPLIT_ALWAYS"] = Random(f"loops {seed} {mode}").choice("000000011223")
    if mode == RANKS:
        chosen["SETL_SPLIT_ALWAYS"] = "23"[seed % 2]
    return chosen


def limit_children() -> None:
    """Children inherit these. Setting them in each child would cost a whole fork of Python."""
    for limit, wanted in LIMITS.items():
        most = resource.getrlimit(limit)[1]
        resource.setrlimit(limit, (wanted if most < 0 else min(wanted, most), most))


def processor_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def wait(process: subprocess.Popen[bytes], seconds: float) -> int:
    """RLIMIT_CPU counts whole seconds, which is too long to wait for each endless loop."""
    ended, deadline = os.pidfd_open(process.pid), time.monotonic() + BLOCKED_SECONDS
    try:
        while not select.select([ended], [], [], 0.05)[0]:
            if processor_seconds(process.pid) > seconds or time.monotonic() > deadline:
                break
    finally:
        process.kill()
        os.close(ended)
    return process.wait()


class Runner:
    def __init__(self, tools: Path, folder: Path, gnu: Path | None = None):
        self.tools, self.folder, self.gnu = tools.resolve(), folder, gnu
        self.environment = dict(os.environ, SETL_VERIFY_IR="1", SETL_STACK="64", TMPDIR=str(folder))
        if gnu:  # it starts its translator from PATH
            self.environment["PATH"] += os.pathsep + str(gnu.parent)
        self.program: Program
        self.seed = 0

    def load(self, seed: int, program: Program) -> None:
        self.seed, self.program = seed, program
        (self.folder / SOURCE).write_text(str(program.tree))
        (self.folder / "input").write_bytes(program.input)

    def execute(self, *command: str | Path, mode: str = BASE,
                seconds: float = OTHER_SECONDS) -> Outcome:
        environment = self.environment | settings(mode, self.seed)
        with (open(self.folder / "input", "rb") as source,
              open(os.memfd_create("output"), "w+b") as output,
              open(os.memfd_create("errors"), "w+b") as errors):
            status = wait(subprocess.Popen(command, cwd=self.folder, env=environment,
                                           stdin=source, stdout=output, stderr=errors), seconds)
            output.seek(0)
            errors.seek(0)
            return Outcome(status, output.read(), errors.read())

    def source_words(self) -> list[str]:
        return ["-w", f"--dialect={self.program.dialect}", SOURCE]

    def compile(self, *options: str) -> Outcome:
        return self.execute(self.tools / "setlc", *options, *self.source_words(), mode="aot")

    def run(self, mode: str) -> Outcome:
        arguments = self.program.arguments
        if mode == "gnu":
            assert self.gnu
            return self.execute(self.gnu, SOURCE, *arguments, seconds=2)
        if mode == "aot":
            built, executable = self.build()
            return built if built.status else self.execute(executable, *arguments)
        launcher = LAUNCHER if mode == RANKS else []
        return self.execute(*launcher, self.tools / "setl", *CONFINED, *flags(mode, self.seed),
                            *self.source_words(), *arguments, mode=mode,
                            seconds=BASE_SECONDS if mode == BASE else OTHER_SECONDS)

    def build(self) -> tuple[Outcome, Path]:
        """Linking the runtime in costs more than compiling, so only some programs do.

        The object of each other one becomes a library, whose `main` a host that is linked once
        calls.
        """
        options = flags("aot", self.seed)
        if Random(self.seed).random() < 1 / 32:
            return self.compile(*options, "-o", "random"), self.folder / "random"
        host, runtime = self.folder / "host", self.tools.parent / "lib"
        steps = [["ld", "-shared", "random.o", "-o", "librandom.so"]]
        if not host.exists():
            steps.append(["cc", "-o", "host", "-L.", f"-L{runtime}", "-Wl,--no-as-needed",
                          "-lrandom", "-lsetl", "-Xlinker", f"-rpath=$ORIGIN:{runtime}"])
        built = self.compile(*options, "-c", "-o", "random.o")
        while steps and not built.status:
            built = self.execute(*steps.pop(0))
        return built, host

    def is_refused(self) -> bool:
        return self.compile("--check").status != 0
