"""Runs a command, and presses Ctrl-C once it has written a line on standard error."""

import signal
import subprocess
import sys
import time

child = subprocess.Popen(
    sys.argv[1:],
    stdin=subprocess.PIPE,
    stdout=subprocess.PIPE,
    stderr=subprocess.PIPE,
    text=True,
    preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
)
child.stderr.readline()
time.sleep(0.2)
child.send_signal(signal.SIGINT)
status = child.wait(timeout=60)
print(child.stdout.read(), child.stderr.read(), "status ", status, sep="")
