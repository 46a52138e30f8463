"""Damages the project's programs as typing does, and asks the server about the damaged place.

Usage: half_typed.py SETL COUNT [SEED]
"""

import random
import re
import sys
from pathlib import Path

from session import Session, position

ROOT = Path(__file__).resolve().parents[3]
FOLDERS = "examples", "test/classic", "test/cases/classic", "test/standard"
METHODS = "completion signatureHelp rename references documentSymbol formatting definition".split()
REQUEST_FAILED = -32803

chooser = random.Random(int(sys.argv[3]) if len(sys.argv) > 3 else 1)


def damage(pieces):
    """The text, and what comes before the last damage."""
    damaged = list(pieces)
    for _ in range(chooser.choice([1, 1, 2, 4])):
        at, way = chooser.randrange(len(damaged) + 1), chooser.random()
        if way < 0.15:
            del damaged[at:]
        elif way < 0.6:
            del damaged[at:at + chooser.choice([1, 1, 2, 5])]
        else:
            damaged.insert(at, chooser.choice(pieces) + " ")
    return "".join(damaged), "".join(damaged[:at])


def try_text(session, text, before):
    session.edit(position(0, 0), position(10**6, 0), text)
    session.diagnostics()
    place = position(before.count("\n"), len(before.rpartition("\n")[2]))
    response = session.about(chooser.choice(METHODS), position=place, newName="other")
    assert "result" in response or response["error"]["code"] == REQUEST_FAILED, response


programs = sorted(path for folder in FOLDERS for path in (ROOT / folder).rglob("*.setl"))
programs = [path for path in programs if 0 < path.stat().st_size < 5000]
session = Session(sys.argv[1])
session.start()
for count in range(int(sys.argv[2])):
    if count % 10 == 0:
        whole = chooser.choice(programs).read_text(errors="replace")
        session.open("untitled:program", whole)
    text, before = damage(re.findall(r"\w+\s*|'[^'\n]*'|\S\s*|\s+", whole))
    try:
        try_text(session, text, before)
    except (AssertionError, BrokenPipeError):
        Path("failed.setl").write_text(text)
        raise
assert session.stop() == 0
