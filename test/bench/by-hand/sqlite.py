"""Runs a script on a database in memory, and prints the last row: sqlite.py SCRIPT N"""

import sqlite3
import sys
from pathlib import Path

database = sqlite3.connect(":memory:")
database.execute("pragma temp_store = memory")
for statement in Path(sys.argv[1]).read_text().split(";")[:-1]:
    row = database.execute(statement, {"n": int(sys.argv[2])}).fetchone()
print(*row)
