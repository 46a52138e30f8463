"""Runs a command whose loop is split, and does something to it. Usage: watch.py DEED COMMAND..."""

import os
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

PATIENCE = 120


def state_and_parent(pid):
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        return fields[0], int(fields[1])
    except (OSError, IndexError):
        return "Z", 0


def children(parent):
    pids = (int(name) for name in os.listdir("/proc") if name.isdigit())
    return [pid for pid in pids if (found := state_and_parent(pid))[1] == parent
            and found[0] != "Z"]


def descendants(parent, depth):
    found = children(parent)
    if depth == 1:
        return found
    return [pid for child in found for pid in descendants(child, depth - 1)]


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)
    return result


def two_workers(program):
    return until(lambda: len(found := children(program.pid)) >= 2 and found)


def send(pid, number):
    try:
        os.kill(pid, number)
    except ProcessLookupError:
        pass


def kill_workers(program):
    """Until a split says that one died with a chunk in hand."""
    said = b""
    while b"a worker was lost" not in said:
        send(until(lambda: children(program.pid))[0], signal.SIGKILL)
        if select.select([program.stderr], [], [], 0.02)[0]:
            said += (more := os.read(program.stderr.fileno(), 1 << 16))
            assert more, said


def signal_program(number):
    def deed(program):
        workers = two_workers(program)
        program.send_signal(number)
        until(lambda: all(state_and_parent(pid)[0] == "Z" for pid in workers))
    return deed


def press_control_c(program):
    workers = two_workers(program)
    os.killpg(program.pid, signal.SIGINT)
    until(lambda: all(state_and_parent(pid)[0] == "Z" for pid in workers))


def press_control_c_at_prompt(program):
    program.stdin.write(b"print(+/[#str((10 ** 40 + i) ** 9) : i in [1..10 ** 15]]);\n")
    program.stdin.flush()
    press_control_c(program)
    program.stdin.write(b"print(+/[#str(i ** 9) : i in [1..300]]);\n")


def rank_of(pid):
    try:
        settings = Path(f"/proc/{pid}/environ").read_bytes().split(b"\0")
    except OSError:
        return None
    return dict(line.partition(b"=")[::2] for line in settings).get(b"PMI_RANK")


def children_of_second_rank(program):
    """Under MPICH: the child of rank 1's relay."""
    relays = [pid for pid in descendants(program.pid, 2) if rank_of(pid) == b"1"]
    return [pid for relay in relays for pid in children(relay)]


def kill_rank(program):
    """Once it has a worker."""
    busy = until(lambda: list(filter(children, children_of_second_rank(program))))
    send(busy[0], signal.SIGKILL)


def kill_briefed_rank(program):
    """It is stopped before the program's loop begins, so it never answers its brief."""
    assert program.stdout.readline() == b"waiting\n"
    child = until(lambda: children_of_second_rank(program))[0]
    send(child, signal.SIGSTOP)
    program.stdin.write(b"go\n")
    program.stdin.flush()
    time.sleep(0.5)
    send(child, signal.SIGKILL)


DEEDS = {
    "kill-workers": kill_workers,
    "kill": signal_program(signal.SIGKILL),
    "terminate": signal_program(signal.SIGTERM),
    "interrupt": press_control_c,
    "interrupt-prompt": press_control_c_at_prompt,
    "kill-rank": kill_rank,
    "kill-briefed-rank": kill_briefed_rank,
}

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(sys.argv[2:], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, start_new_session=True) as started:
        try:
            DEEDS[sys.argv[1]](started)
            output, errors = started.communicate(timeout=PATIENCE)
        finally:
            started.kill()
    print(f"{output.decode()}{errors.decode()}status {started.returncode}")
