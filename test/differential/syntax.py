"""The text of a program, as a tree that can be shrunk."""

from dataclasses import dataclass, field
from typing import Callable, Iterator, NamedTuple

STATEMENT = "statement"


@dataclass(eq=False)
class Node:
    parts: list["Node | str"] = field(default_factory=list)
    # A node may give way to a descendant of the same role, or to its simplest text.
    role: object = None
    simplest: str | None = None

    def __str__(self) -> str:
        return "".join(map(str, self.parts))

    def children(self) -> list["Node"]:
        return [part for part in self.parts if isinstance(part, Node)]

    def descendants(self) -> Iterator["Node"]:
        for child in self.children():
            yield child
            yield from child.descendants()


class Program(NamedTuple):
    tree: Node
    dialect: str = "standard"
    arguments: tuple[str, ...] = ()
    input: bytes = b""


def replacements(node: Node) -> Iterator[list[Node | str]]:
    if node.simplest is not None and len(node.simplest) < len(str(node)):
        yield [node.simplest]
    if node.role is not None:
        yield from (inner.parts for inner in node.descendants() if inner.role == node.role)


def shrink(program: Node, still_fails: Callable[[], bool]) -> None:
    """Simplifies the program in place, from the outside in, for as long as it fails."""

    def simplify(node: Node) -> bool:
        original = node.parts
        for node.parts in list(replacements(node)):
            if still_fails():
                return True
        node.parts = original
        return False

    length = None
    while length != (length := len(str(program))):
        level = [program]
        while level:
            # Later statements go first, since they keep the earlier ones alive.
            for node in reversed(level):
                while simplify(node):
                    pass
            level = [child for node in level for child in node.children()]
