"""The two kinds of test: a file with RUN lines, and a conformance case.

A case is NAME.setl with NAME.out, its standard output. It may have NAME.in (standard input),
NAME.args (shell words) and NAME.err (the line of its error: it must then fail, not by a signal,
and name NAME.setl:LINE on standard error). It is run in every mode, each in an empty folder.
Any other .setl file is the input of some test.
"""

import difflib
import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

import lit.formats
import lit.Test

# "warm" and "eager" change tier within the first rounds of most loops.
JIT_MODES = {"jit": [], "warm": ["--warm-after=1"], "eager": ["--hot-after=1"],
             "O0": ["-O0"], "O2": ["-O2"]}
MODES = [*JIT_MODES, "aot"]
LIMIT_SECONDS = 120


def has_run_lines(path):
    return b"RUN:" in path.read_bytes()


def is_test(path):
    return path.suffix != ".setl" or path.with_suffix(".out").exists() or has_run_lines(path)


def beside(case, suffix):
    path = case.with_suffix(suffix)
    return path.read_bytes() if path.exists() else b""


def execute(case, mode, commands, environment):
    """Runs the case in one mode. A failed compilation is the result."""
    arguments = shlex.split(beside(case, ".args").decode())
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch, "work")
        work.mkdir()
        shutil.copy(case, work)

        def run(*command):
            return subprocess.run(
                command,
                input=beside(case, ".in"),
                cwd=work,
                env=dict(environment, XDG_CACHE_HOME=str(Path(scratch, "cache"))),
                capture_output=True,
                timeout=LIMIT_SECONDS,
            )

        if mode in JIT_MODES:
            return run(commands / "setl", *JIT_MODES[mode], case.name, *arguments)
        program = Path(scratch, "program")
        built = run(commands / "setlc", case.name, "-o", program)
        return built if built.returncode else run(program, *arguments)


def difference(expected, actual):
    lines = [text.decode(errors="replace").splitlines(True) for text in (expected, actual)]
    return "".join(difflib.unified_diff(*lines, "expected", "actual"))


def complaint(case, result):
    """What is wrong with the result, or None."""
    errors = result.stderr.decode(errors="replace")
    line = beside(case, ".err").decode().strip()
    if result.returncode < 0:
        return f"killed by signal {-result.returncode}\n{errors}"
    if line and result.returncode == 0:
        return "should have failed"
    if line and not re.search(rf"{re.escape(case.name)}:{line}\b", errors):
        return f"should name line {line}\n{errors}"
    if not line and result.returncode:
        return f"exit status {result.returncode}\n{errors}"
    if result.stdout != beside(case, ".out"):
        return f"output differs\n{difference(beside(case, '.out'), result.stdout)}"
    return None


class SetlTest(lit.formats.ShTest):
    def __init__(self, commands):
        super().__init__(execute_external=True)
        self.commands = commands

    def getTestsForPath(self, suite, path_in_suite, lit_config, local_config):
        for test in super().getTestsForPath(suite, path_in_suite, lit_config, local_config):
            if is_test(Path(test.getSourcePath())):
                yield test

    def execute(self, test, lit_config):
        case = Path(test.getSourcePath())
        if case.suffix != ".setl" or has_run_lines(case):
            return super().execute(test, lit_config)
        report = ""
        for mode in MODES:
            try:
                why = complaint(case, execute(case, mode, self.commands, test.config.environment))
            except subprocess.TimeoutExpired:
                why = f"no answer in {LIMIT_SECONDS} s"
            if why:
                report += f"[{mode}] {why}\n"
        return lit.Test.Result(lit.Test.FAIL if report else lit.Test.PASS, report)
