"""Run small classic programs, and compare the messages that each gives.

    messages.py PAGE COMMAND...

In the page, a paragraph is a program followed by lines that begin with "! ". Those are all the
messages, in order, without the file's name. Other paragraphs are comments.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

MESSAGE = re.compile(r"^p\.setl:(\d+:\d+: (?:error|warning|note): .*)$", re.MULTILINE)


def problem(paragraph: str, command: list[str], folder: str) -> str | None:
    program, *wanted = paragraph.split("\n! ")
    Path(folder, "p.setl").write_text(program + "\n", encoding="utf-8")
    result = subprocess.run(
        [*command, "--dialect=classic", "p.setl"], cwd=folder, input=b"", capture_output=True
    )
    errors = result.stderr.decode()
    status = int(any(": error: " in message for message in wanted))
    if MESSAGE.findall(errors) == wanted and result.returncode == status:
        return None
    return f"{paragraph}\ngave status {result.returncode} and:\n{errors}"


def main() -> None:
    paragraphs = Path(sys.argv[1]).read_text(encoding="utf-8").strip().split("\n\n")
    cases = [paragraph for paragraph in paragraphs if "\n! " in paragraph]
    with tempfile.TemporaryDirectory() as folder:
        problems = [found for case in cases if (found := problem(case, sys.argv[2:], folder))]
    if problems or not cases:
        sys.exit("\n".join(problems) or "there are no cases")


if __name__ == "__main__":
    main()
