"""Types at the prompt of the `setl` named on the command line, and checks what appears."""

import fcntl
import os
import pty
import re
import select
import signal
import struct
import sys
import tempfile
import termios
import time
import unittest
from pathlib import Path

SETL = sys.argv.pop(1)
PATIENCE_SECONDS = 60
UP, TAB, CTRL_A, CTRL_C, CTRL_D = "\x1b[A", "\t", "\x01", "\x03", "\x04"
MORE = "  ... "


class Terminal:
    def __init__(self, home, *arguments, kind="xterm"):
        self.pid, self.descriptor = pty.fork()
        if self.pid == 0:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("4H", 50, 200, 0, 0))
            os.chdir(home)
            changes = {"TERM": kind, "NO_COLOR": "1", "HOME": home, "XDG_STATE_HOME": home}
            changes["EDITRC"] = os.path.join(home, ".editrc")
            os.execve(SETL, [SETL, *arguments], {**os.environ, **changes})
        self.unread = b""
        self.until("setl> ")

    def type(self, keys):
        os.write(self.descriptor, keys.encode())

    def until(self, text):
        """What appears before `text`, without control sequences."""
        while text.encode() not in self.unread:
            if not select.select([self.descriptor], [], [], PATIENCE_SECONDS)[0]:
                raise AssertionError(f"{text!r} did not follow {self.unread!r}")
            self.unread += os.read(self.descriptor, 4096)
        before, _, self.unread = self.unread.partition(text.encode())
        return re.sub(r"\x1b\[[0-9;?]*[A-Za-z@]|\r", "", before.decode())

    def enter(self, keys, prompt="setl> "):
        """The output between the echoed line and the next prompt."""
        self.type(keys + "\n")
        self.until("\n")
        return self.until(prompt).strip()

    def interrupt_key(self):
        return termios.tcgetattr(self.descriptor)[6][termios.VINTR].decode()

    def echoes(self):
        return bool(termios.tcgetattr(self.descriptor)[3] & termios.ECHO)

    def status(self):
        return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])


class Prompt(unittest.TestCase):
    def setUp(self):
        self.home = self.enterContext(tempfile.TemporaryDirectory())

    def start(self, *arguments, **options):
        terminal = Terminal(self.home, *arguments, **options)
        self.addCleanup(os.close, terminal.descriptor)
        return terminal

    def test_values_and_the_end_of_input(self):
        terminal = self.start()
        self.assertEqual(terminal.enter("s := {3, 1, 2};"), "")
        self.assertEqual(terminal.enter("s with 4"), "{1 2 3 4}")
        self.assertEqual(terminal.enter("#'é'"), "2")
        terminal.type(CTRL_D)
        self.assertEqual(terminal.status(), 0)

    def test_stop_gives_its_status(self):
        terminal = self.start()
        terminal.type("stop 3;\n")
        self.assertEqual(terminal.status(), 3)

    def test_entries_of_several_lines(self):
        terminal = self.start()
        terminal.enter("proc twice(x);", MORE)
        terminal.enter(TAB + "return 2 * x;", MORE)
        terminal.enter("end proc;")
        self.assertEqual(terminal.enter("twice(21)"), "42")

    def test_editing_and_history_across_sessions(self):
        terminal = self.start()
        self.assertEqual(terminal.enter("2 + 3" + CTRL_A + "1"), "15")
        self.assertEqual(terminal.enter(UP + "0"), "42")
        terminal.type(CTRL_D)
        terminal.status()
        self.assertEqual(self.start().enter(UP), "42")

    def test_completion(self):
        terminal = self.start()
        terminal.enter("population := 7; popularity := 8;")
        self.assertEqual(terminal.enter("1"), "1")
        for keys, completed in [("populat", "ion"), (" + #command_l", "ine")]:
            terminal.type(keys + TAB)
            terminal.until(completed)
        self.assertEqual(terminal.enter(""), "7")
        terminal.type("popula" + TAB)
        terminal.until("popularity  population")

    def test_interrupt_cancels_an_entry(self):
        terminal = self.start()
        terminal.enter("x := 1;")
        for typed in ["", "x := 3"] * 50:
            terminal.enter("if true then x := 2;", MORE)
            terminal.type(typed + CTRL_C)
            terminal.until("setl> ")
        self.assertEqual(terminal.enter("x"), "1")

    def test_interrupt_stops_a_loop_and_keeps_its_work(self):
        terminal = self.start()
        terminal.enter("n := 0;")
        terminal.type("loop n +:= 1; if n = 5000000 then printa(stderr, 6 * 7); end if; end;\n")
        terminal.until("42")
        terminal.type(CTRL_C)
        self.assertIn("interrupted", terminal.until("setl> "))
        self.assertEqual(terminal.enter("n >= 5000000"), "#T")

    def test_interrupt_ends_a_wait(self):
        terminal = self.start()
        terminal.enter("x := 1; [source, sink] := pipe(); server := open('s', 'unix-server');")
        for wait in [
            "select([{stdin}])",
            "select(om, 1000000)",
            "read(x)",
            "x := getline stdin",
            "x := sys_read(source, 1)",
            "x := accept(server)",
        ]:
            terminal.type(f"printa(stderr, 6 * 7); {wait};\n")
            terminal.until("42")
            time.sleep(0.1)
            terminal.type(CTRL_C)
            self.assertIn("interrupted", terminal.until("setl> "))
            self.assertEqual(terminal.enter("x"), "1")

    def test_the_program_reads_the_terminal(self):
        terminal = self.start()
        terminal.type("printa(stderr, 6 * 7); read(x);\n")
        terminal.until("42")
        terminal.enter("[1 2]")
        self.assertEqual(terminal.enter("#x"), "2")

    def test_interrupt_however_lines_are_edited(self):
        for kind, settings in [("emacs", ""), ("xterm", "edit off"), ("xterm", "bind -v")]:
            with self.subTest(kind=kind, settings=settings):
                Path(self.home, ".editrc").write_text(settings + "\n")
                terminal = self.start(kind=kind)
                terminal.enter("x := 1;")
                terminal.enter("if true then x := 2;", MORE)
                terminal.type("x := 3" + CTRL_C)
                terminal.until("setl> ")
                self.assertEqual(terminal.enter("x"), "1")
                terminal.type("printa(stderr, 6 * 7); select(om);\n")
                terminal.until("42")
                terminal.type(CTRL_C)
                self.assertIn("interrupted", terminal.until("setl> "))
                terminal.type(CTRL_D)
                self.assertEqual(terminal.status(), 0)
                self.assertEqual(terminal.interrupt_key(), CTRL_C)

    def test_completion_in_either_set_of_keys(self):
        for settings in ["bind -v", "bind -e"]:
            Path(self.home, ".editrc").write_text(settings + "\n")
            terminal = self.start()
            terminal.type("#command_l" + TAB)
            terminal.until("ine")
            self.assertEqual(terminal.enter(""), "0")

    def test_a_caught_signal_leaves_the_line_as_it_is(self):
        terminal = self.start()
        for name in ["HUP", "TERM", "QUIT", "USR1", "TSTP", "CONT", "WINCH"]:
            terminal.enter(f"s := open('{name}', 'signal');")
            terminal.type("#getline s + 7")
            terminal.until("7")
            os.kill(terminal.pid, signal.Signals["SIG" + name])
            # The line may be drawn again first, with its prompt.
            terminal.type("0 * 3\n")
            terminal.until("210")
            self.assertEqual(terminal.until("setl> ").strip(), "")

    def test_a_fatal_signal_gives_the_terminal_back(self):
        terminal = self.start()
        self.assertFalse(terminal.echoes())
        os.kill(terminal.pid, signal.SIGTERM)
        self.assertEqual(terminal.status(), -signal.SIGTERM)
        self.assertTrue(terminal.echoes())

    def test_pasted_entries_and_data(self):
        terminal = self.start()
        for newline in "\r\n":
            terminal.type(newline.join(["read(z);", "500", "print(z + #'é');", "z * 3", ""]))
            terminal.until("502")
            terminal.until("1500")
            terminal.until("setl> ")

    def test_two_prompts_both_keep_their_history(self):
        first, second = self.start(), self.start()
        for terminal, entry in [(first, "11"), (second, "22"), (first, "33")]:
            terminal.enter(entry)
        self.assertEqual(second.enter(UP), "22")
        for back, entry in [(2, "33"), (5, "11")]:
            self.assertEqual(self.start().enter(UP * back), entry)

    def test_classic(self):
        terminal = self.start("--dialect=classic")
        terminal.enter("s = {1, 2, 3};")
        terminal.enter("(∀x ∈ s) n = x;", MORE)
        terminal.enter("end;")
        self.assertEqual(terminal.enter("<n, {x ∈ s | x gt 1}>"), "<3, {2, 3}>")

    def test_a_program_comes_first(self):
        Path(self.home, "first.setl").write_text("n := 6; proc f(x); return 7 * x; end;")
        self.assertEqual(self.start("-i", "first.setl").enter("f(n)"), "42")


unittest.main()
