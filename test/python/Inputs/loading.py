"""Files as modules, text as expressions, and what goes wrong in either."""

import contextlib
import inspect
import io
import os
import pickle
import pydoc
import traceback
import unittest
from unittest import mock

import setl
from support import Case

PACKAGE = """\
    -- Keeps stock.
    package stock;
      const limit := 3;
      var uses := 0;
      -- Adds one item.
      --   It never fails.
      proc add(rw items, item, wr size);
      proc total(first, rest(*));
      proc swap(rw items(*));
      op plus(a, async);
    end stock;
    package body stock;
      proc add(rw items, item, wr size);
        uses +:= 1; items with:= item; size := #items; return hidden();
      end;
      /* Sums its
         arguments. */
      proc total(first, rest(*)); return first +/ rest; end;
      proc swap(rw items(*)); items := reverse items; end;
      op plus(a, async);
        -- The sum.
        return a + async;
      end;
      proc hidden; return 'done'; end;
    end stock;
"""


class Modules(Case):
    def test_a_package(self):
        stock = self.load(PACKAGE)
        self.assertEqual(stock.add({1}, 2), ("done", {1, 2}, 2))
        self.assertEqual(stock.add(item=2, items=[]), ("done", (2,), 1))
        self.assertEqual((stock.uses, stock.LIMIT, stock.total(1, 2, 3), stock.Plus(1, async_=2)),
                         (2, 3, 6, 3))
        self.assertEqual(stock.swap(1, 2), (None, 2, 1))
        self.assertEqual(stock.add(setl.Value([]), 1), ("done", setl.Value([1]), 1))
        self.assertEqual(stock.total.keep({1}, {2}), setl.Value({1, 2}))
        self.assertFalse(hasattr(stock, "hidden"))
        self.assertRaises(AttributeError, setattr, stock, "uses", 0)
        self.assertIs(pickle.loads(pickle.dumps(stock.add)), stock.add)
        for message, call in [("missing its argument 'item'", lambda: stock.add([])),
                              ("takes 2 arguments, but was given 3", lambda: stock.add([], 1, 2)),
                              ("unexpected keyword argument 'itme'", lambda: stock.add([], itme=1)),
                              ("multiple values", lambda: stock.plus(1, 2, a=3)),
                              (r"rest\[1\] is of type", lambda: stock.total(1, 2, 3j))]:
            self.assertRaisesRegex(TypeError, message, call)

        self.assertEqual(stock.add.__doc__,
                         "Adds one item.\n  It never fails.\n\nReturns (result, items, size).")
        self.assertEqual((stock.total.__doc__, stock.plus.__doc__),
                         ("Sums its\narguments.", "The sum."))
        self.assertEqual(str(inspect.signature(stock.total)), "(first, *rest)")
        self.assertRegex(pydoc.plain(pydoc.render_doc(stock)),
                         r"(?s)Keeps stock.*FUNCTIONS\s+add\(items, item\)\s+Adds one item")

    def test_a_file_of_routines_runs_its_statements_once(self):
        with contextlib.redirect_stdout(io.StringIO()) as out:
            module = self.load("""use sorting; var seen := []; print('starting'); stop;
                proc note(x); seen with:= x; return sort(seen); end;
                proc give(f, x); return f(x); end;""")
            self.assertIs(setl.load(module.__file__), module)
        self.assertEqual((module.note(2), module.give(module.note, 1), module.seen, out.getvalue()),
                         ((2,), (1, 2), (2, 1), "starting\n"))

    def test_a_classic_file(self):
        module = self.load("""
            /* Twice as much. */
            definef twice(x); return 2 * x; end twice;
            define grow(s); s = s with. 1; return; end grow;""", "old-style.v2.setl")
        self.assertEqual((module.twice(4), module.grow({2}), module.twice.__doc__),
                         (8, (None, {1, 2}), "Twice as much."))

    def test_edits_are_seen_and_nothing_else_compiles(self):
        def version(number):
            path = self.write("ground.setl",
                              f"package ground; const k := {number}; end;"
                              "package body ground; end;")
            os.utime(path, (0, 0))
        version(1)
        first = self.load("use ground; proc f; return k; end;")
        setl.eval("1 + x", x=0)
        with mock.patch("subprocess.run", side_effect=AssertionError):
            self.assertIs(setl.load(first.__file__), first)
            self.assertEqual(setl.eval("1 + x", x=1), 2)
        version(2)
        self.assertEqual((setl.load(first.__file__).f(), first.f()), (2, 1))
        self.assertEqual(self.load("use ground; proc f; return -k; end;").f(), -2)

    def test_files_as_people_save_them(self):
        text = "-- Größe.\r\nPROC Size(S);\r\n  RETURN #S;\r\nEND;"
        for name, encoding in ("-a b'$(c).setl", "utf-8-sig"), ("\udcffü.SETL", "utf-16"):
            module = self.load(text.encode(encoding), name)
            self.assertEqual((module.size("ab"), module.Size.__doc__), (2, "Größe."))
        self.assertEqual(self.load("").__all__, [])

    def test_files_that_will_not_do(self):
        os.mkfifo(self.folder / "pipe")
        self.assertRaises(FileNotFoundError, setl.load, self.folder / "absent.setl")
        self.assertRaises(IsADirectoryError, setl.load, self.folder)
        self.assertRaisesRegex(OSError, "regular", setl.load, self.folder / "pipe")
        self.assertRaises(SyntaxError, self.load, bytes(range(256)))
        self.assertRaisesRegex(SyntaxError, "no body", self.load, "package p; proc f; end;")
        self.assertRaisesRegex(ImportError, "setl_p__g", self.load,
                               "package p; proc f; proc g; end;"
                               "package body p; proc f; g; end; end;")

    def test_a_syntax_error_has_its_place(self):
        with self.assertRaises(SyntaxError) as caught:
            self.load("proc f(x);\n  return 'é' + * x;\nend;")
        error = caught.exception
        self.assertEqual((error.filename, error.lineno, error.offset, error.text),
                         (str(self.folder / "subject.setl"), 2, 16, "  return 'é' + * x;"))

    def test_a_fault_has_its_place_and_leaves_the_module_usable(self):
        module = self.load("proc f(x);\n  return 1 div x;\nend;\nproc g(x); error x; end;\n"
                           "proc h(n); return [h(n + 1)]; end; proc halt; stop 3; end;")
        for call, line, message in [(module.f, 2, "zero"), (module.g, 4, "0"),
                                    (module.h, 5, "deep")]:
            with self.assertRaises(setl.Fault) as caught:
                call(0)
            fault = pickle.loads(pickle.dumps(caught.exception))
            self.assertEqual((fault.file, fault.line), (module.__file__, line))
            self.assertRegex(fault.message, rf"\A.*{message}.*\Z")
            self.assertEqual(fault.value, 0 if call is module.g else None)
        self.assertIn("setl.Fault: ", "".join(traceback.format_exception(fault)))
        with self.assertRaises(setl.Stop) as caught:
            module.halt()
        self.assertEqual((caught.exception.status, module.f(1)), (3, 1))


class Text(Case):
    def test_what_may_be_evaluated(self):
        for text, value in [("{x * x : x in s | x > Low}", {4, 9}), ("s(1) = low", True),
                            ("if low > 0 then 'a' else 'b' end -- why", "a"), ("-low;", -1),
                            ("use sorting; sort(s, lambda(x) => -x * low)", (3, 2, 1)),
                            ("var n; n := (n ? 0) + low; proc f(x); return x + n; end; f(1)", 2),
                            ("close(stdout); low", 1), ("low := 5", None), ("", None)]:
            for _ in range(2):
                self.assertEqual(setl.eval(text, s=[1, 2, 3], low=1), value)
        self.assertEqual(setl.eval("#line", line="abc"), 3)
        os.fstat(1)

    def test_mistakes(self):
        for text, names, message, place in [
                ("1 +\n* 2", {}, "expected", (2, 1)), ("x = 1;", {}, "compares", (1, 3)),
                ("1); print(2", {}, "expected", (1, 2)), ("sqrt(1, 2)", {}, "one operand", None),
                ("date", {"date": 1}, "'date' is reserved", None),
                ("x > min", {"x": 1, "min": 0}, "'min' is reserved", None),
                ("s[0]", {"s": [1]}, "end of the expression.*round brackets", (1, 2)),
                ("a", {"a": 1, "A": 2}, "twice", None), ("1", {"-x": 1}, "not a name", None)]:
            with self.assertRaisesRegex(SyntaxError, message) as caught:
                setl.eval(text, **names)
            if place:
                self.assertEqual((caught.exception.lineno, caught.exception.offset), place)
        with self.assertWarnsRegex(SyntaxWarning, "totl"):
            self.assertIsNone(setl.eval("totl", total=1))

    def test_output_goes_to_python(self):
        with contextlib.redirect_stdout(io.StringIO()) as out:
            with contextlib.redirect_stderr(io.StringIO()) as errors:
                self.assertRaises(setl.Fault, setl.eval, """
                    for c in 'é' loop putchar(c); end loop;
                    for i in [1..20000] loop print(i); end loop;
                    printa(stderr, 'warned'); print(1 div 0);""")
        self.assertEqual(out.getvalue(), "é" + "".join(f"{i}\n" for i in range(1, 20001)))
        self.assertEqual(errors.getvalue(), "warned\n")

    def test_output_keeps_its_order_with_that_of_children(self):
        self.assertEqual(self.run_python("""
            import setl
            print(1)
            setl.eval("print(2); system('echo 3');"
                      "if fork() = 0 then print(4); else wait(); end if;")
            print(5)""").split(), list("12345"))

    def test_a_stream_may_fail_or_call_back(self):
        for effect, error in (OSError, OSError), (lambda text: setl.Value(1), RuntimeError):
            with contextlib.redirect_stdout(mock.Mock(**{"write.side_effect": effect})):
                self.assertRaises(error, setl.eval, "loop print(1); end loop;")
        self.assertEqual(setl.eval("1 + x", x=1), 2)


unittest.main()
