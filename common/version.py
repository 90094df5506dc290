"""Which code this is. The release number alone stays the same when a result is corrected."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

SHIPPED_SUFFIXES = {".py", ".toml", ".csv", ".html"}
DIGEST_LENGTH = 12


def _files_under(folder: Path) -> Iterator[Path]:
    for path in folder.iterdir():
        if path.name.startswith(".") or path.name == "__pycache__":
            continue
        if path.is_dir():
            yield from _files_under(path)
        elif path.suffix in SHIPPED_SUFFIXES:
            yield path


def shipped_files(root: Path) -> list[str]:
    """The source and data files that a wheel holds. A checkout's tests, docs and user's files are not among them."""
    packages = [marker.parent for marker in root.glob("*/__init__.py")]
    paths = [*root.glob("__*__.py"), *(path for package in packages for path in _files_under(package))]
    return sorted(path.relative_to(root).as_posix() for path in paths)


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
