"""The least that a client of the language server needs, for the tests and the benchmark."""

import json
import signal
import subprocess
from pathlib import Path
from typing import Any

PATIENCE_SECONDS = 180


def frame(message: Any) -> bytes:
    body = message if isinstance(message, bytes) else json.dumps(message).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


def position(line: int, character: int) -> dict[str, int]:
    return {"line": line, "character": character}


class Session:
    def __init__(self, setl: str | Path, *options: str):
        self.server = subprocess.Popen(
            [setl, "--lsp", *options], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.requests = self.version = 0
        self.uri = ""
        self.others: list[Any] = []  # the messages that nobody waited for

    def write(self, data: bytes) -> None:
        assert self.server.stdin
        self.server.stdin.write(data)
        self.server.stdin.flush()

    def read(self) -> Any:
        assert self.server.stdout
        signal.alarm(PATIENCE_SECONDS)  # a message that never comes must not hang the suite
        header = self.server.stdout.readline()
        signal.alarm(0)
        assert header.startswith(b"Content-Length: "), f"the server sent {header!r}"
        assert self.server.stdout.readline() == b"\r\n"
        return json.loads(self.server.stdout.read(int(header.split()[1])).decode())

    def notify(self, method: str, params: Any = None) -> None:
        self.write(frame({"jsonrpc": "2.0", "method": method, "params": params}))

    def ask(self, method: str, params: Any = None) -> Any:
        """The whole response."""
        self.requests += 1
        request = {"jsonrpc": "2.0", "id": self.requests, "method": method, "params": params}
        self.write(frame(request))
        while (message := self.read()).get("id") != self.requests or "method" in message:
            self.others.append(message)
        return message

    def start(self, **params: Any) -> Any:
        return self.ask("initialize", {"capabilities": {}, **params})["result"]["capabilities"]

    def open(self, uri: str, text: str) -> None:
        self.uri = uri
        self.version += 1
        document = {"uri": uri, "languageId": "setl", "version": self.version, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})

    def edit(self, start: Any, end: Any, text: str) -> None:
        self.version += 1
        change = {"range": {"start": start, "end": end}, "text": text}
        document = {"uri": self.uri, "version": self.version}
        params = {"textDocument": document, "contentChanges": [change]}
        self.notify("textDocument/didChange", params)

    def about(self, method: str, **params: Any) -> Any:
        """Asks about the document that was opened last."""
        return self.ask(f"textDocument/{method}", {"textDocument": {"uri": self.uri}, **params})

    def hints(self) -> Any:
        whole = {"start": position(0, 0), "end": position(10**7, 0)}
        return self.about("inlayHint", range=whole)["result"]

    def diagnostics(self) -> Any:
        """The next that are sent for the present text."""
        while True:
            params = self.read().get("params") or {}
            if params.get("uri") == self.uri and params["version"] == self.version:
                return params["diagnostics"]

    def resident_mib(self) -> float:
        status = Path(f"/proc/{self.server.pid}/status").read_text()
        return int(status.partition("VmRSS:")[2].split()[0]) / 1024

    def stop(self) -> int:
        self.ask("shutdown")
        self.notify("exit")
        return self.server.wait(PATIENCE_SECONDS)
