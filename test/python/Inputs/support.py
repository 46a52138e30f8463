"""What the tests of the Python module share."""

import subprocess
import sys
import tempfile
import textwrap
import unittest
from pathlib import Path

import setl


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, text):
        path = self.folder / name
        path.write_bytes(text if isinstance(text, bytes) else textwrap.dedent(text).encode())
        return path

    def load(self, text, name="subject.setl"):
        return setl.load(self.write(name, text))

    def run_python(self, script):
        """In a process of its own. Gives its output."""
        done = subprocess.run([sys.executable, self.write("script.py", script)], cwd=self.folder,
                              capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout
