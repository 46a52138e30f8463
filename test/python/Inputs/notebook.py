"""The %%setl cell, in a real IPython shell."""

import sys
import unittest

from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

script = sys.modules[__name__]  # which the shell replaces
shell = InteractiveShell.instance(colors="NoColor")
shell.run_cell("%load_ext setl").raise_error()


def run(cell):
    with capture_output() as captured:
        result = shell.run_cell(cell)
    return result, captured.stdout + captured.stderr


class Cells(unittest.TestCase):
    def test_values_go_in_and_out(self):
        run("Edges, start = {(1, 2), (2, 3)}, 1")
        result, shown = run("%%setl -i Edges, start -o near,nothing -o twice\n"
                            "near := edges{start}; nothing := om; print('seen');\n"
                            "proc twice(x); return 2 * x; end;\n#near")
        self.assertEqual((result.result, shown.split()[0]), (1, "seen"))
        self.assertEqual(run("near, nothing, twice(4)")[0].result, ({2}, None, 8))
        self.assertEqual(run("%%setl -i twice\ntwice(5)")[0].result, 10)

    def test_a_classic_cell(self):
        self.assertEqual(run("%%setl\n/* dialect: classic */\nx = 2; print x;")[1].split(), ["2"])

    def test_errors_say_what_is_wrong(self):
        for cell, message in [("%%setl\nx := 0;\nprint(1 div x);", "<cell>:3:"),
                              ("%%setl\nx := (;", "SyntaxError"),
                              ("%%setl -i absent\npass;", "'absent' is not defined"),
                              ("%%setl -o absent\npass;", "no variable or routine 'absent'"),
                              ("%%setl x\npass;", "unexpected 'x'")]:
            result, shown = run(cell)
            self.assertFalse(result.success)
            self.assertIn(message, shown)


unittest.main(script)
