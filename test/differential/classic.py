"""Random classic programs: the methods of programs.py, with the forms of classic_grammar.py."""

import re

import classic_grammar
from expressions import Procedure, Unavailable, Variable
from kinds import Type
from programs import Maker, Programs, words_in
from syntax import Node, Program

SPELLINGS = {"[": "⟨", "]": "⟩", "[]": "nult", "str": "str.", "char": "char."}


class Classic(Programs):
    grammar = classic_grammar

    def compound_statements(self) -> list[Maker]:
        lacking = (self.totals, self.fetch_and_store, self.unpacked, self.spelled_out)
        return [maker for maker in super().compound_statements() if maker not in lacking]

    def spell(self, literal: str) -> str:
        literal = re.sub(r"n in \[1\.\.(\d+)\]", r"1 ≤ n ≤ \1", literal)
        return re.sub(r"'[^']*'|\[\]|\w+|.", lambda found: SPELLINGS.get(found[0], found[0]),
                      literal)

    def entries(self, held: Variable) -> tuple[Node, list[Variable]]:
        raise Unavailable

    def serves(self, procedure: Procedure, result: Type | None) -> bool:
        return procedure.result == result

    def signature(self, result: Type | None) -> tuple[list[Variable], Procedure]:
        """A subroutine copies back whatever it assigns, and a function nothing."""
        parameters, made = super().signature(result)
        made.parameters = [("rd" if result or mode == "rd" else "rw", kind)
                           for mode, kind in made.parameters]
        return [v._replace(writable=bool(result) or mode == "rw")
                for v, (mode, _) in zip(parameters, made.parameters)], made

    def definition(self, made: Procedure, parameters: list[Variable], body: Node) -> Node:
        names = ", ".join(["fuel"] * made.recursive + [v.name for v in parameters])
        shared = ", ".join(v.name for v in self.globals if v.name in words_in(body))
        return Node([f"\n{'definef' if made.result else 'define'} {made.name}",
                     f"({names});\n" if names else ";\n", f"external {shared};\n" * bool(shared),
                     body, f"end {made.name};\n"])

    def heading(self, shared: list[Variable], used: set[str]) -> list[str]:
        return ["/* dialect: classic */\n", "metres = iskind metres;\n" * ("metres" in used)]


def generate(seed: int) -> Program:
    return Program(Classic(seed).program(), "classic")
