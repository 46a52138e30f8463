"""Runs the ```pycon blocks of Markdown pages, each page as one session."""

import doctest
import re
import sys
from pathlib import Path

runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
for page in map(Path, sys.argv[1:]):
    blocks = re.findall(r"^```pycon\n(.*?)^```$", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)
    test = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page.name, str(page), 0)
    if not test.examples or runner.run(test).failed:
        sys.exit(f"{page} has no examples, or one that is wrong")
