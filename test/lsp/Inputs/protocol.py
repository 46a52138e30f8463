"""What no editor sends on purpose, and what Neovim 0.7 cannot ask. Usage: protocol.py SETL"""

import os
import subprocess
import sys
from pathlib import Path

from session import Session, frame, position

SETL = sys.argv[1]
URI = (Path.cwd() / "main.setl").as_uri()


def started(text, **capabilities):
    session = Session(SETL)
    session.start(capabilities=capabilities)
    session.open(URI, text)
    return session


def code(response):
    return response["error"]["code"]


def columns(session, line, character):
    found = session.about("documentHighlight", position=position(line, character))["result"]
    return [(each["range"]["start"]["line"], each["range"]["start"]["character"]) for each in found]


def test_order_of_a_session():
    session = Session(SETL)
    assert code(session.ask("textDocument/hover")) == -32002
    session.start()
    assert code(session.ask("initialize")) == -32600
    assert code(session.ask("no/such")) == -32601
    assert code(session.ask("exit")) == -32601
    assert session.ask("shutdown")["result"] is None
    assert code(session.ask("shutdown")) == -32600
    session.notify("exit")
    assert session.server.wait(180) == 0
    assert subprocess.run([SETL, "--lsp"], input=b"Content-Length: 9\r\n\r\n{").returncode == 1


def test_damage_costs_only_its_own_message():
    session = started("x := 1; print(x);")
    for damage, error in [
        (frame(b"{"), -32700),
        (frame(b""), -32700),
        (frame(b"[" * 100000), -32700),
        (frame(b"\xff\x00\xfe"), -32700),
        (frame(b"[]"), -32600),
        (frame(b'{"id": {}, "method": "shutdown"}'), -32600),
        (frame(b'{"id": 0, "method": 7}'), -32600),
        (frame(b'{"id": "a", "method": "textDocument/hover", "params": []}'), -32602),
        (frame(b'{"id": 99, "result": null}'), None),
        (frame(b'{"method": "textDocument/didOpen", "params": 1}'), None),
        (b"Content-Length: 5000\r\n\r\n{", -32700),
        (b"Content-Length: 9\r\n\r\n{", -32700),
        (b'Content-Length: 2\r\n\r\n{"method": "exit"}', -32700),
        (b"Content-Length: " + b"9" * 30 + b"\r\n\r\n", -32700),
        (b"Content-Length: -1\r\n\r\n{}", None),
        (b"Content-Length: 2\r\n", None),
        (b"Content-Type: text\r\n\r\n{}", None),
        (b"noise\x00" * 20000, None),
        (b"content-length:2\nContent-Type: any\n\n[]", -32600),
    ]:
        session.others.clear()
        session.write(damage)
        assert columns(session, 0, 0) == [(0, 0), (0, 14)], damage
        errors = [code(other) for other in session.others if "error" in other]
        assert errors == ([error] if error else []), (damage[:60], errors)
    assert code(session.about("hover", position=position(-1, 0))) == -32602
    assert session.about("hover", position=position(10**15, 10**15))["result"] is None
    session.edit(position(0, 5), position(0, 1), "backwards")
    assert columns(session, 0, 0) == [(0, 0), (0, 14)]
    assert session.stop() == 0


def test_each_encoding():
    for name, width in ("utf-16", 3), ("utf-8", 6), ("utf-32", 2):
        session = started("x := 'é😀'; print(x);", general={"positionEncodings": ["ebcdic", name]})
        assert columns(session, 0, 0) == [(0, 0), (0, 15 + width)]
        session.edit(position(0, 6), position(0, 6 + width), "")
        assert columns(session, 0, 0) == [(0, 0), (0, 15)]
        session.stop()


def test_odd_texts():
    session = started("\ufeffx := 1;\r\rprint(x);\r\r\nprint('\ud800\0', x);")
    assert columns(session, 0, 1) == [(0, 1), (2, 6), (4, 12)]
    session.write(frame(b'{"method": "textDocument/didChange", "params": {"textDocument": {"uri": '
                        b'"%s"}, "contentChanges": [{"text": "x := \'\xe9\'; print(x);"}]}}'
                        % URI.encode()))
    assert columns(session, 0, 0) == [(0, 0), (0, 16)]
    session.open("untitled:Untitled-1", "use json; print(to_json(1) +);")
    assert [each["range"]["start"] for each in session.diagnostics()] == [position(0, 28)]
    session.open(URI, "#line 90 \"other\"\nx := 1;\nprint(x +);")
    assert [each["range"]["start"] for each in session.diagnostics()] == [position(2, 9)]
    session.stop()


def test_only_plain_files_are_read():
    os.mkfifo("pipe.setl")
    session = started('#include "pipe.setl"\n')
    assert "cannot read" in session.diagnostics()[0]["message"]
    session.stop()


def test_flat_outline_and_inlay_hints():
    text = "program p; t := u := []; for i in [1..99] loop u with:= t; t with:= i; end; print(u);"
    session = started(text + "proc f; pass; end; end;", textDocument={"inlayHint": {}})
    symbols = session.about("documentSymbol")["result"]
    assert (symbols[-1]["name"], symbols[-1]["containerName"]) == ("f", "p")
    assert [hint["label"] for hint in session.hints()] == ["copy"]
    session.edit(position(0, 0), position(0, 0), " ")
    assert session.diagnostics() == []
    session.stop()


def test_a_waiting_request_can_be_cancelled():
    whole = {"start": position(0, 0), "end": position(1, 0)}
    params = {"textDocument": {"uri": URI}, "range": whole}
    session = Session(SETL)
    session.start()
    document = {"uri": URI, "version": 1, "text": "print(1);"}
    session.write(
        frame({"method": "textDocument/didOpen", "params": {"textDocument": document}})
        + frame({"id": "w", "method": "textDocument/inlayHint", "params": params})
        + frame({"method": "$/cancelRequest", "params": {"id": "w"}})
    )
    assert code(session.read()) == -32800
    session.stop()


def test_memory_stays_flat():
    session = started("".join(f"x{i} := {{{i}}}; print(x{i});\n" for i in range(20)))
    sizes = []
    for _ in range(2):
        for i in range(400):
            session.edit(position(0, 0), position(0, i % 2), "" if i % 2 else "(")
            session.diagnostics()
            session.about("references", position=position(5, 0))
        session.hints()
        sizes.append(session.resident_mib())
    assert sizes[1] < sizes[0] + 1, sizes
    session.stop()


for name, test in list(globals().items()):
    if name.startswith("test_"):
        test()
