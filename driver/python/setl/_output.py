"""Passes SETL's bytes on to `sys.stdout` and `sys.stderr`, which take text."""

import codecs
import sys

# A character may be split between two writes.
decoders = {fd: codecs.getincrementaldecoder("utf-8")("surrogateescape") for fd in (1, 2)}


def write(fd: int, data: bytes) -> None:
    stream = sys.stdout if fd == 1 else sys.stderr
    text = decoders[fd].decode(data)
    if stream is None:
        return
    try:
        stream.write(text)
    except UnicodeEncodeError:
        data = text.encode("utf-8", "surrogateescape")
        if hasattr(stream, "buffer"):
            stream.flush()
            stream.buffer.write(data)
        else:
            stream.write(data.decode("ascii", "backslashreplace"))
    # What SETL writes next may be a child's output, or a C function's.
    if hasattr(stream, "buffer"):
        stream.flush()
