"""Random recursions that remember their answers in a global, and may spoil or forget them."""

from dice import Dice
from syntax import STATEMENT, Node, Program

# How a table starts, and the key in it.
TABLES = [("{}", "(n)"), ("[]", "(n)"), ("[]", "(n + 2)"), ("{}", "([n, s])"), ("{}", "([n, #s])"),
          ("{}", "(s)"), ("[{}] * 12", "(n)(s)"), ("{[3, 1], [3, 2]}", "(n)"), ("om", "(n)")]
FORMS = ["if known{key} = om then\n{work}known{key} := {answer}; end if;\nreturn known{key};\n",
         "if known{key} /= om then return known{key}; end if;\n{work}"
         "return known{key} := {answer};\n",
         "old := known{key};\nif old /= om then return old; end if;\n{work}"
         "known{key} := {answer};\nreturn {answer};\n",
         "if {key} in domain known then return known{key}; end if;\n{work}"
         "known{key} := {answer};\nreturn known{key};\n"]
ANSWERS = [("total", ""), ("total / 2", ""), ("[total, s]", "(1)"), ("total * 2 ** 62", "")]
MISCHIEF = ["", "", "", "", "nprint(n, '');", "if n = 4 then known := {}; end if;",
            "if n = 5 and c = 2 then known := om; end if;", "kept := known;",
            "if n = 3 then known(2) := om; end if;", "total +:= 6 div (n - 7);"]


class Memos(Dice):
    def program(self) -> Node:
        start, key = self.choose(TABLES)
        answer, part = self.choose(ANSWERS)
        smaller = self.choose(["s", "s less c", "s with (n + c) mod 3"])
        call = f"total +:= solve(n - c, {smaller}){part};"
        if self.chance(20):
            call = f"try {call} catch problem => print(problem.line, problem.message); end try;"
        work = (f"total := 1;\nfor c in {self.choose(['[1..n]', 's', '[1, 2, 4]'])} loop\n"
                f"{call}\n{self.choose(MISCHIEF)}\nend loop;\n")
        base = f"if n < 1 then n := 1; total := 1; return {answer}; end if;\n"
        return Node([
            f"var known := {start}, kept;\n",
            *(Node([f"print(solve({n} + #command_line, {{1, 2, 3}}));\n"], STATEMENT, "")
              for n in (2, 6, 9)),
            "print(known, kept);\nproc solve(n, s);\n", base,
            self.choose(FORMS).format(key=key, work=work, answer=answer), "end proc;\n"])


def generate(seed: int) -> Program:
    return Program(Memos(seed).program())
