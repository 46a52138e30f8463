"""Where programs come from. A seed chooses both the source and the program."""

from typing import Callable

import callees
import chains
import classic
import flat_records
import handlers
import keyed
import memos
import mutants
import named_maps
import nests
import numerics
import pieces
import programs
import queries
import records
import recursions
import relations
import searches
import small_sets
import splits
import tallies
import vectors
from syntax import Program

SOURCES: dict[str, Callable[[int], Program]] = {
    "standard": programs.generate,
    "classic": classic.generate,
    "nests": nests.generate,
    "keyed": keyed.generate,
    "named_maps": named_maps.generate,
    "pieces": pieces.generate,
    "records": records.generate,
    "flat_records": flat_records.generate,
    "queries": queries.generate,
    "handlers": handlers.generate,
    "tallies": tallies.generate,
    "small_sets": small_sets.generate,
    "searches": searches.generate,
    "memos": memos.generate,
    "relations": relations.generate,
    "splits": splits.generate,
    "recursions": recursions.generate,
    "callees": callees.generate,
    "numerics": numerics.generate,
    "chains": chains.generate,
    "vectors": vectors.generate,
    "mutant": mutants.generate,
}
GENERATED = ["standard"] * 4 + [name for name in SOURCES if name not in ("standard", "mutant")]
MIX = [*GENERATED, "mutant"]


def source_of(seed: int, mix: list[str]) -> str:
    return mix[seed % len(mix)]
