"""Users' files: the one place that deals with encodings and line ends."""

import codecs
import gzip
import io
import os
import unicodedata
import zlib
from pathlib import Path

from . import limits
from .errors import InputError

BLOCK = 2**20
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WINDOWS_ANSI = "cp1252"


def read_at_most(stream: io.BufferedIOBase, limit: int) -> bytes:
    """In blocks, since one read would reserve the whole limit."""
    return b"".join(stream.read(min(BLOCK, limit - start)) for start in range(0, limit, BLOCK))


def read_bytes(path: Path, limit: int = limits.DATA_BYTES) -> bytes:
    try:
        limits.at_most(path.stat().st_size, limit, f"bytes in {path}", "Check that it is the right file, or split it.")
        with path.open("rb") as file:
            return read_at_most(file, limit)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the path.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None


def check_target(path: Path | None) -> None:
    """Refuse, before the work, a file that could not be written after it."""
    if path and (path.is_dir() or not path.parent.is_dir()):
        raise InputError(f"{path}: is no file in a folder that exists. Choose another to write.")


def read_unzipped(path: Path) -> bytes:
    raw = read_bytes(path)
    if raw.startswith(b"\x1f\x8b"):
        try:
            raw = read_at_most(gzip.GzipFile(fileobj=io.BytesIO(raw)), limits.DATA_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError(f"{path}: the gzip file is cut short or damaged. Download it again.") from None
        limits.at_most(len(raw), limits.DATA_BYTES, f"bytes or more in {path}, unzipped,", "Split it.")
    return raw


def _unicode_form(raw: bytes) -> str:
    """By its mark, or by the zero bytes that Latin letters have in UTF-16."""
    if marked := next((name for mark, name in _MARKS if raw.startswith(mark)), None):
        return marked
    even, odd = (raw[start:200:2].count(0) > 0.8 * len(raw[start:200:2]) for start in (0, 1))
    return "utf-8" if even == odd else "utf-16-be" if even else "utf-16-le"


def is_unicode(raw: bytes) -> bool:
    return raw.isascii() or _unicode_form(raw) != "utf-8" or raw.decode("utf-8", "ignore").encode() == raw


def decoded(path: Path, raw: bytes, fallback: str | None = None) -> str:
    """The text, with plain line ends. `fallback` is the encoding to try where it is not Unicode."""
    encoding = _unicode_form(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        if fallback is None or not encoding.startswith("utf-8"):
            line = raw.count(b"\n", 0, error.start) + 1
            raise InputError(f"{path}, line {line}: the text is not UTF-8. Save the file as UTF-8.") from None
        try:
            text = raw.removeprefix(codecs.BOM_UTF8).decode(fallback, errors="replace")
        except LookupError:
            raise InputError(f"unknown encoding '{fallback}'. Give one such as cp1252.") from None
    if not text.strip():
        raise InputError(f"{path}: the file is empty.")
    return unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, limit: int = limits.DATA_BYTES) -> str:
    return decoded(path, read_bytes(path, limit))


def cache_folder() -> Path:
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser()
    return Path(os.environ.get("BRACEWISE_CACHE") or user_cache / "bracewise")
