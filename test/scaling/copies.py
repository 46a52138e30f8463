"""Check that no idiom copies more than a few members per step, in any mode.

    copies.py BIN

A copy at each step would move about n / 2 members per step.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

STEPS = 20_000
MEMBERS_PER_STEP = 10


def members_copied(command: list[str | Path]) -> int:
    environment = dict(os.environ, SETL_COUNT_COPIES="1")
    done = subprocess.run([*command, str(STEPS)], env=environment, capture_output=True, text=True)
    counted = re.fullmatch(r"copies: \d+, size: (\d+)\n", done.stderr)
    if done.returncode or not counted:
        sys.exit(f"{command}: status {done.returncode}\n{done.stderr}")
    return int(counted[1])


def main(tools: Path, program: Path) -> int:
    idioms, failures = sorted(Path(__file__).parent.glob("*.setl")), 0
    for idiom in idioms:
        subprocess.run([tools / "setlc", idiom, "-o", program], check=True)
        commands: dict[str, list[str | Path]] = {
            "jit": [tools / "setl", idiom],
            "O0": [tools / "setl", "-O0", idiom],
            "O2": [tools / "setl", "-O2", idiom],
            "aot": [program],
        }
        for mode, command in commands.items():
            if (size := members_copied(command)) > MEMBERS_PER_STEP * STEPS:
                print(f"{idiom.stem} [{mode}] copied {size} members", flush=True)
                failures += 1
    print(f"{len(idioms)} idioms, {failures} failures")
    return 1 if failures else 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(sys.argv[1]), Path(scratch, "idiom")))
