"""Runs each workload at its small size as warm code. Usage: warm.py SETL FOLDER"""

import csv
import subprocess
import sys
from pathlib import Path


def failures(setl, folder):
    for table in sorted(Path(folder).rglob("sizes.tsv")):
        for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t"):
            source = table.with_name(f"{row['name']}.setl")
            if not source.with_suffix(".cpp").exists():
                continue
            ran = subprocess.run(
                [setl, "-v", "--no-cache", "--warm-after=1", "--hot-after=1000000000", source,
                 row["small"]], capture_output=True, text=True, check=True)
            if ran.stdout.split() != row["small_output"].split():
                yield f"{source}: wrong answer"
            if "warm code compiled in" not in ran.stderr or "by LLVM" in ran.stderr:
                yield f"{source}: not compiled by us"


sys.exit("\n".join(failures(*sys.argv[1:])) or None)
