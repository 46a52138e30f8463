"""Finds the comment that describes a routine or a file."""

import re
import textwrap

COMMENT = r"(?:[ \t]*(?:--|\$).*\n|[ \t]*/\*(?:[^*]|\*(?!/))*\*/[ \t]*\n)+"
LEADING = re.compile(COMMENT)
LINE_MARK = re.compile(r"^[ \t]*(?:--+|\$+)", re.MULTILINE)
BLOCK_MARK = re.compile(r"^[ \t]*/\*+|\*+/[ \t]*$|^[ \t]*\*(?= |$)", re.MULTILINE)


def without_marks(comment: str) -> str:
    is_block = comment.lstrip().startswith("/*")
    first, _, rest = (BLOCK_MARK if is_block else LINE_MARK).sub("", comment).partition("\n")
    text = f"{first.strip()}\n{textwrap.dedent(rest)}" if is_block else f"{first}\n{rest}"
    return textwrap.dedent(text).strip()


def comment_at(text: str) -> str:
    found = LEADING.match(text)
    return without_marks(found[0]) if found else ""


def comment_before(text: str) -> str:
    """The one that ends where `text` does."""
    if text.rstrip(" \t\n").endswith("*/") and not text.endswith("\n\n"):
        return comment_at(text[text.rfind("\n", 0, text.rfind("/*")) + 1:])
    start = len(text)
    while start and LINE_MARK.match(text[(line := text.rfind("\n", 0, start - 1) + 1):start]):
        start = line
    return without_marks(text[start:])


def of_routine(source: bytes, offset: int) -> str:
    """The comment above its header, or else beside it. `offset` is that of its name."""
    start = source.rfind(b"\n", 0, offset) + 1
    before, after = (part.decode(errors="replace") for part in (source[:start], source[offset:]))
    return comment_before(before) or comment_at(after.partition(";")[2].lstrip(" \t"))


def within_routine(source: bytes, offset: int) -> str:
    """The comment that its body starts with."""
    after = source[offset:].decode(errors="replace").partition(";")[2]
    return comment_at(after.lstrip(" \t").removeprefix("\n")) if after.strip() else ""


def of_file(source: bytes) -> str:
    text = re.sub(r"\A(#!.*\n)?\s*((--|/\*)\s*dialect\s*:.*\n)?\n*", "",
                  source.decode(errors="replace"), flags=re.IGNORECASE)
    return comment_at(text)
