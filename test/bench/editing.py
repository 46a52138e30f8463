"""The language server: how soon errors follow an edit, and its memory over many edits."""

import argparse
import random
import sys
import time
from pathlib import Path
from statistics import median
from typing import Any, Callable

from large import SHAPES, generate

sys.path.append(str(Path(__file__).resolve().parent.parent / "lsp/Inputs"))
from session import Session, position  # noqa: E402

LINES, EDITS, MOST_MS = 5_000, 200, 100
MEMORY_LINES, MEMORY_EDITS, MOST_GROWTH = 1_000, 10_000, 1.1


def milliseconds(action: Callable[[], Any]) -> float:
    start = time.perf_counter()
    action()
    return (time.perf_counter() - start) * 1000


def open_program(tools: Path, source: Path) -> tuple[Session, int]:
    session, text = Session(tools / "setl"), source.read_text()
    session.start()
    session.open(source.as_uri(), text)
    session.diagnostics()
    return session, text.count("\n")


def make_edit(session: Session, line: int, breaks: bool) -> None:
    """Types a stray bracket or takes it out again, and waits for the errors of that text."""
    session.edit(position(line, 0), position(line, 0 if breaks else 1), ")" if breaks else "")
    if any(found["severity"] == 1 for found in session.diagnostics()) != breaks:
        sys.exit(f"the errors after an edit on line {line + 1} of {session.uri} are wrong")


def measure_delay(tools: Path, shape: Path, scratch: Path) -> bool:
    session, lines = open_program(tools, generate(tools, shape, LINES, scratch))
    times = [
        milliseconds(lambda: make_edit(session, line, breaks))
        for line in random.Random(1).choices(range(lines), k=EDITS // 2)
        for breaks in (True, False)
    ]
    hints = milliseconds(session.hints)
    session.stop()
    print(f"{shape.stem}: errors after {median(times):.1f} ms, at worst {max(times):.1f} ms; "
          f"hints after {hints / 1000:.2f} s", flush=True)
    return max(times) <= MOST_MS


def measure_memory(tools: Path, scratch: Path) -> bool:
    source = generate(tools, SHAPES / "routines.setl", MEMORY_LINES, scratch)
    session, lines = open_program(tools, source)
    chooser, sizes = random.Random(1), {}
    for edits in range(2, MEMORY_EDITS + 1, 2):
        line = chooser.randrange(lines)
        make_edit(session, line, True)
        if edits % 20 == 0:
            for method in "completion", "references", "signatureHelp", "documentSymbol":
                session.about(method, position=position(line, 6))
        make_edit(session, line, False)
        if edits % 1000 == 0:
            session.hints()
            sizes[edits] = session.resident_mib()
    session.stop()
    print("resident MiB after each 1,000 edits:", *(f"{size:.1f}" for size in sizes.values()))
    return sizes[MEMORY_EDITS] <= sizes[1000] * MOST_GROWTH


def editing(options: argparse.Namespace, scratch: Path) -> bool:
    names = options.names
    shapes = [shape for shape in sorted(SHAPES.glob("*.setl")) if not names or shape.stem in names]
    holds = [measure_delay(options.bin, shape, scratch) for shape in shapes]
    if not names or "memory" in names:
        holds.append(measure_memory(options.bin, scratch))
    return bool(holds) and all(holds)
