"""Runs a command, and signals it once it has written a line on standard error.

Usage: interrupt.py SIGNAL COMMAND...
"""

import signal
import subprocess
import sys
import time

number = signal.Signals["SIG" + sys.argv[1]]
child = subprocess.Popen(
    sys.argv[2:],
    stdin=subprocess.PIPE,
    stdout=subprocess.PIPE,
    stderr=subprocess.PIPE,
    text=True,
    preexec_fn=lambda: number == signal.SIGKILL or signal.signal(number, signal.SIG_DFL),
)
child.stderr.readline()
time.sleep(0.2)
child.send_signal(number)
status = child.wait(timeout=60)
print(child.stdout.read(), child.stderr.read(), "status ", status, sep="")
