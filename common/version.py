"""Which code this is. The release number alone stays the same when a result is corrected."""

import hashlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

SHIPPED_SUFFIXES = (".py", ".toml", ".csv", ".html", ".js")
DIGEST_LENGTH = 12


def _files_under(root: Path, folder: str) -> Iterator[str]:
    for entry in os.scandir(root / folder):
        if entry.name.startswith(".") or entry.name == "__pycache__":
            continue
        if entry.is_dir():
            yield from _files_under(root, f"{folder}/{entry.name}")
        elif entry.name.endswith(SHIPPED_SUFFIXES):
            yield f"{folder}/{entry.name}"


def shipped_files(root: Path) -> list[str]:
    """The source and data files that a wheel holds. A checkout's tests, docs and user's files are not among them."""
    packages = [marker.parent.name for marker in root.glob("*/__init__.py")]
    top = [path.name for path in root.glob("__*__.py")]
    return sorted([*top, *(name for package in packages for name in _files_under(root, package))])


def version_of(root: Path) -> str:
    digest = hashlib.sha256()
    for name in shipped_files(root):
        content = (root / name).read_bytes().replace(b"\r\n", b"\n")  # as git checks it out on Windows
        digest.update(f"{name}\0{len(content)}\0".encode() + content)
    # Read, not imported: this layer imports nothing from above it.
    (release,) = re.findall(r'^__version__ = "(.+)"', (root / "__init__.py").read_text(encoding="utf-8"), re.MULTILINE)
    return f"{release}+{digest.hexdigest()[:DIGEST_LENGTH]}"


# Taken as the code is loaded, since an upgrade may replace the files under a running process.
_VERSION = version_of(Path(__file__).parent.parent)


def code_version() -> str:
    """The release and a digest of the package's files, such as `0.1.0+3f9a0c51b7e2`."""
    return _VERSION
