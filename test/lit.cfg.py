"""The test suite's configuration. `--param build=FOLDER` names a build other than build/."""

import shutil
import site
import sys
from pathlib import Path

config, lit_config = globals()["config"], globals()["lit_config"]
tests = Path(__file__).resolve().parent
build = Path(lit_config.params.get("build", tests.parent / "build")).resolve()

# lit's workers import the format, so it cannot live in this file.
site.addsitedir(str(tests))
formats = __import__("lit_format")


def build_setting(name):
    for line in (build / "CMakeCache.txt").read_text().splitlines():
        if line.startswith(f"{name}:"):
            return line.partition("=")[2]
    return lit_config.fatal(f"{build} is not a build of this project")


# FileCheck, not, count and split-file stand beside llvm-config.
llvm_tools = Path(build_setting("LLVM_CONFIG")).resolve().parent

config.name = "setl"
config.suffixes = [".setl", ".test"]
config.excludes = ["Inputs", "__pycache__"]
config.test_source_root = str(tests)
config.test_exec_root = str(build / "test-output")
config.test_format = formats.SetlTest(build / "bin")

# Substitution is by prefix, so longer names come first.
config.substitutions += [
    ("%setlc", str(build / "bin" / "setlc")),
    ("%setl", str(build / "bin" / "setl")),
    ("%unit", str(build / "test")),
    ("%build", str(build)),
    ("%source", str(tests.parent)),
    ("%cc", build_setting("CMAKE_C_COMPILER")),
    ("%python", sys.executable),
]

cache = build / "test-output" / "cache"
shutil.rmtree(cache, ignore_errors=True)
config.environment.update(
    PATH=f"{llvm_tools}:{config.environment['PATH']}",
    XDG_CACHE_HOME=str(cache),
    XDG_STATE_HOME=str(cache),
    SETL_VERIFY_IR="1",
    # The sanitized runtime stands in malloc for the collector, and so frees nothing.
    ASAN_OPTIONS="detect_leaks=0",
    PYTHONDONTWRITEBYTECODE="1",
    # Or MPI's launchers would try to connect to each X display.
    HWLOC_PLUGINS_BLACKLIST="hwloc_gl",
)

TOOLS = ["gdb", "dpkg-deb", "mpirun.openmpi", "mpirun.mpich"]
config.available_features.update(tool for tool in TOOLS if shutil.which(tool))
if "avx512vl" in Path("/proc/cpuinfo").read_text().split():
    config.available_features.add("avx512vl")
