"""What the generators of one subject share: draws that follow from a seed."""

from collections.abc import Callable
from random import Random


class Dice:
    def __init__(self, seed: int):
        self.random = Random(seed)
        self.choose = self.random.choice

    def chance(self, percent: int) -> bool:
        return self.random.randrange(100) < percent

    def holes(self) -> dict[str, Callable[[], str]]:
        """What `filled` draws for each mark, in this order. A drawn text may have marks too."""
        return {}

    def filled(self, text: str) -> str:
        for mark, draw in self.holes().items():
            while mark in text:
                text = text.replace(mark, draw(), 1)
        return text
