"""Threads, child processes, signals and memory."""

import concurrent.futures
import faulthandler
import multiprocessing
import os
import signal
import threading
import unittest

import setl
from support import Case

WORK = """
    var count := 0;
    proc next; return count +:= 1; end;
    proc echo(x); return x; end;
    proc litter(n);  -- what a fault abandons is left to the collector
      for i in [1..20] loop
        try s := [[j] : j in [1..20000]]; error 0; catch => pass; end try;
      end loop;
      return +/[1..n];
    end;
    proc deep(n); return [deep(n + 1)]; end;
    proc announce(fd); f := open(fd, 'w'); putc(f, 'x'); close(f); end;
    proc spin(fd); announce(fd); loop try pass; catch => pass; end try; end loop; end;
    proc relay(target, source);
      announce(target); f := open(source, 'r'); c := getc f; close(f); return c;
    end;
"""


class Sharing(Case):
    def setUp(self):
        super().setUp()
        self.work = self.load(WORK)

    def when_running(self, action):
        """Gives a descriptor. Once SETL writes to it, another thread runs `action`."""
        source, target = os.pipe()
        thread = threading.Thread(target=lambda: (os.read(source, 1), os.close(source), action()))
        thread.start()
        self.addCleanup(thread.join)
        return target

    def test_threads_take_turns(self):
        kept = setl.Value([{"a string that is on the heap"}] * 3)

        def job(n):
            self.assertEqual(self.work.litter(n), n * (n + 1) // 2)
            self.assertEqual(self.work.echo(setl.Value([n, kept])), (n, kept.to_python()))
            return [self.work.next() for _ in range(200)]
        for first in 0, 1200:  # the second pool's threads follow ones that have ended
            with concurrent.futures.ThreadPoolExecutor(3) as pool:
                counts = sorted(sum(pool.map(job, range(1, 7)), []))
            self.assertEqual(counts, list(range(first + 1, first + 1201)))

    def test_python_runs_while_setl_does(self):
        source, target = os.pipe()
        started = self.when_running(lambda: (os.write(target, b"y"), os.close(target)))
        self.assertEqual(self.work.relay(started, source), "y")

    def test_endless_recursion_in_a_thread_and_under_faulthandler(self):
        faulthandler.enable()
        self.load("proc other; pass; end;", "other.setl")
        with concurrent.futures.ThreadPoolExecutor(1) as pool:
            self.assertRaisesRegex(setl.Fault, "too deep", pool.submit(self.work.deep, 0).result)
        faulthandler.disable()

    def test_ctrl_c(self):
        def press():
            os.kill(os.getpid(), signal.SIGINT)

        def refuse(*_):
            raise TimeoutError
        for handler, error in [(refuse, TimeoutError), (lambda *_: None, KeyboardInterrupt),
                               (signal.default_int_handler, KeyboardInterrupt)]:
            signal.signal(signal.SIGINT, handler)
            self.assertRaises(error, self.work.spin, self.when_running(press))
            self.assertEqual(self.work.echo(1), 1)

    def test_multiprocessing(self):
        kept, stops = setl.Value({1, 2}), threading.Event()

        def keep_busy():
            while not stops.is_set():
                self.work.echo(list(range(1000)))
        busy = threading.Thread(target=keep_busy)
        busy.start()
        self.addCleanup(lambda: (stops.set(), busy.join()))
        for method in "fork", "spawn":
            with multiprocessing.get_context(method).Pool(2) as pool:
                self.assertEqual(pool.map(self.work.litter, [1, 2, 3]), [1, 3, 6])
                self.assertEqual(pool.apply(self.work.echo, [kept]), {1, 2})
                self.assertRaisesRegex(setl.Fault, "range", pool.apply, self.work.litter, ["x"])

    def test_the_first_thread_need_not_be_the_main_one_nor_last(self):
        self.assertEqual(self.run_python("""
            import threading
            thread = threading.Thread(target=lambda: __import__("setl").eval("1"))
            thread.start()
            thread.join()
            import setl
            print(setl.load("subject.setl").litter(4))
            threading.Thread(target=setl.eval, args=["loop pass; end loop;"], daemon=True).start()
            """), "10\n")

    def test_calls_leak_nothing(self):
        def resident_after(rounds):
            for n in range(rounds):
                self.work.echo([n << 70, "a string that is on the heap", {n: [0.5]},
                                setl.Value([n, "a"])])
                try:
                    self.work.litter() if n % 2 else self.work.echo([{n}, object])
                except TypeError:
                    pass
            with open("/proc/self/statm") as sizes:
                return int(sizes.read().split()[1]) * os.sysconf("SC_PAGESIZE")
        before = resident_after(2000)
        self.assertLess(resident_after(30000) - before, 30000 * 16)


if __name__ == "__main__":
    unittest.main()
