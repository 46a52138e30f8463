"""Runs the compiler in a process of its own, and reads what `setl --for-host` writes."""

import os
import re
from typing import Iterator, NamedTuple, Sequence

from ._errors import text_of

COMMAND = os.path.join(os.path.dirname(os.path.abspath(__file__)), "bin", "setl")
Fields = list[bytes]


class Source(NamedTuple):
    name: str
    is_file: bool
    text: bytes


class Compiled:
    """The compiler's records, and what the files that it read held just before."""

    def __init__(self, output: bytes, contents: dict[str, bytes | None]):
        self.records = list(records_in(output))
        self.sources = [Source(os.fsdecode(name), bool(kind), text)
                        for name, kind, text in self.all("source")]
        self.files = [source.name for source in self.sources if source.is_file]
        self.contents = {path: contents[path] for path in self.files if path in contents}

    def all(self, tag: str) -> list[Fields]:
        return [fields for found, fields in self.records if found == tag]

    def is_current(self) -> bool:
        """By content, since an edit may change neither a file's size nor its time."""
        return all(content_of(path) == content for path, content in self.contents.items())

    def place_of(self, fields: Fields) -> tuple[str, int, int, str, int, int] | None:
        """As SyntaxError takes it."""
        if len(fields) == 1:
            return None
        source, line, column, end = map(int, fields[1:5])
        name, text = self.sources[source].name, text_of(fields[5])
        return name, line, column, text, line, max(end, column + 1)

    def syntax_error(self) -> SyntaxError:
        """For the first error. What the compiler says after it goes in the notes."""
        said = [(tag, text_of(fields[0]), self.place_of(fields))
                for tag, fields in self.records if tag in ("error", "note", "warning")]
        said.sort(key=lambda each: each[0] != "error" or bool(each[2]))  # a bad name is the cause
        first = [tag for tag, _, _ in said].index("error")
        _, message, place = said[first]
        error = SyntaxError(message, place or (self.sources[0].name, None, None, None))
        for tag, message, place in said[first + 1:]:
            where = "{}:{}:{}: ".format(*place) if place else ""
            error.add_note(f"{where}{tag}: " + re.sub(r"--dialect=(\w+)", r'dialect="\1"', message))
        return error


def records_in(output: bytes) -> Iterator[tuple[str, Fields]]:
    at = 0
    while at < len(output):
        end = output.index(b"\n", at)
        tag, *lengths = output[at:end].decode().split()
        at, fields = end + 1, []
        for length in map(int, lengths):
            fields.append(output[at:at + length])
            at += length
        if at <= len(output):
            yield tag, fields


def content_of(path: str) -> bytes | None:
    try:
        with open(path, "rb", buffering=0) as file:
            return file.read()
    except OSError:
        return None


def run_compiler(words: Sequence[str], text: bytes) -> bytes:
    import subprocess  # which a program that only imports us need not wait for
    done = subprocess.run([COMMAND, "--for-host", *words], input=text, capture_output=True)
    if done.returncode or not done.stdout:
        raise RuntimeError(text_of(done.stderr).strip()
                           or f"the SETL compiler ended with status {done.returncode}")
    return done.stdout


def compile_source(options: Sequence[str], name: str, text: bytes = b"",
                   files: Sequence[str] = ()) -> Compiled:
    """`files` are those that it is expected to read. If it reads others, one may have changed
    meanwhile, so it is asked again and answers from its cache."""
    while True:
        contents = {path: content_of(path) for path in files}
        compiled = Compiled(run_compiler([*options, "--", name], text), contents)
        if not compiled.all("code"):
            raise compiled.syntax_error()
        if contents.keys() >= set(compiled.files):
            return compiled
        files = [*files, *compiled.files]
