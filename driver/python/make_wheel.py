"""Packs the built Python module into a wheel, with the compiler, GMP and the collector.

It needs only Python's own library, so it works with no network.
"""

import argparse
import base64
import hashlib
import platform
import re
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).resolve().parents[2]
TAG = f"cp311-abi3-linux_{platform.machine()}"
CARRIED = re.compile(r"(lib(?:gc|gmp)\.so\.\d+) => (/.*) \(0x")
Member = tuple[str, bytes]


def stripped(path: Path) -> bytes:
    if not shutil.which("strip"):
        return path.read_bytes()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["strip", "--strip-unneeded", "-o", f"{folder}/out", path], check=True)
        return Path(folder, "out").read_bytes()


def carried_libraries(extension: Path, info: str) -> Iterator[Member]:
    """With their licences, where Debian keeps them."""
    needed = subprocess.run(["ldd", extension], capture_output=True, text=True, check=True).stdout
    for name, path in CARRIED.findall(needed):
        yield f"setl/lib/{name}", Path(path).read_bytes()
        licence = Path("/usr/share/doc", name.replace(".so.", ""), "copyright")
        if licence.exists():
            yield f"{info}/licenses/{name}.txt", licence.read_bytes()


def members(package: Path, version: str, info: str) -> Iterator[Member]:
    for path in sorted(package.iterdir()):
        if path.suffix in (".py", ".pyi", ".typed") and path.exists():
            yield f"setl/{path.name}", path.read_bytes()
    for name in "_core.abi3.so", "bin/setl":
        yield f"setl/{name}", stripped(package / name)
    yield from carried_libraries(package / "_core.abi3.so", info)
    yield f"{info}/METADATA", (
        f"Metadata-Version: 2.1\nName: setl\nVersion: {version}\n"
        "Summary: SETL, the language of sets, maps and quantifiers, compiled to native code\n"
        "Requires-Python: >=3.11\nDescription-Content-Type: text/markdown\n\n"
    ).encode() + (ROOT / "docs/python.md").read_bytes()
    yield f"{info}/WHEEL", (
        f"Wheel-Version: 1.0\nGenerator: setl\nRoot-Is-Purelib: false\nTag: {TAG}\n").encode()
    yield f"{info}/entry_points.txt", b"[console_scripts]\nsetl = setl.__main__:main\n"


def add(wheel: zipfile.ZipFile, name: str, data: bytes) -> str:
    """Gives its line of the record."""
    entry = zipfile.ZipInfo(name)
    entry.external_attr = (0o100755 if data.startswith(b"\x7fELF") else 0o100644) << 16
    wheel.writestr(entry, data, wheel.compression)
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(data)}\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("destination", type=Path, help="a folder")
    parser.add_argument("--store", action="store_true", help="do not compress, which is quicker")
    options = parser.parse_args()
    package = options.build / "python" / "setl"
    answer = subprocess.run([package / "bin/setl", "--version"], capture_output=True, check=True)
    version = answer.stdout.decode().split()[1]
    info, path = f"setl-{version}.dist-info", options.destination / f"setl-{version}-{TAG}.whl"
    unfinished = path.with_suffix(".part")
    compression = zipfile.ZIP_STORED if options.store else zipfile.ZIP_DEFLATED
    with zipfile.ZipFile(unfinished, "w", compression) as wheel:
        record = [add(wheel, *member) for member in members(package, version, info)]
        add(wheel, f"{info}/RECORD", "".join([*record, f"{info}/RECORD,,\n"]).encode())
    print(unfinished.replace(path))


if __name__ == "__main__":
    main()
