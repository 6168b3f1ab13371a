"""The one place where a user's file becomes text."""

import codecs
import re
import stat
from pathlib import Path

from coldframe.errors import InputError

MEGABYTE = 2**20
LARGEST_FILE = 300 * MEGABYTE

ZIP = b"PK\x03\x04"
_BINARY = {
    b"%PDF": "a PDF",
    ZIP: "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected Office file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "a gzip archive",
    b"\x89HDF": "an HDF5 file",
    b"MATLAB 5.0 MAT": "a MATLAB file",
    b"MATLAB 7.3 MAT": "a MATLAB file",
    b"TDSm": "a LabVIEW TDMS file",
    b"TDSh": "the index of a LabVIEW TDMS file",
    b"{\\rtf": "a rich text document",
}
_MARKS = {  # the UTF-32 mark starts with the UTF-16 one, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def read_text(path: str | Path, limit: int = LARGEST_FILE) -> str:
    """A file of at most `limit` bytes as text with "\\n" line ends, whatever its encoding. Errors name the file."""
    try:
        return decode(read_bytes(path, limit))
    except InputError as error:
        raise error.at(path) from None


def read_bytes(path: str | Path, limit: int = LARGEST_FILE) -> bytes:
    """The contents of a file or a pipe. The caller names the file in an error."""
    too_large = InputError(
        f"it is larger than the limit of {limit / MEGABYTE:.3g} MB. Check that it is the right file."
    )
    try:
        status = Path(path).stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError("this is a folder. Name a file in it.")
        if status.st_size > limit:
            raise too_large
        with Path(path).open("rb") as file:
            content = file.read(status.st_size or limit + 1)  # a pipe has no size
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError("there is no such file. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"it cannot be opened: {getattr(error, 'strerror', None) or error}.") from None
    if len(content) > limit:
        raise too_large
    return content


def decode(content: bytes) -> str:
    """Bytes as text. What is neither marked nor UTF-8 is taken as Windows-1252, which keeps every digit right."""
    for signature, kind in _BINARY.items():
        if content.startswith(signature):
            raise InputError(f"this is {kind}, not text. Save or export its contents as a plain text file.")
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError:
        if _encoding(content) != "utf-8":
            raise InputError("it is binary, or damaged UTF-16 or UTF-32 text. Save it again as UTF-8.") from None
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")  # joined files repeat the mark; DOS and loggers pad the end
    if len(_CONTROL.findall(text, 0, 4096)) > 2 + min(len(text), 4096) // 100:
        raise InputError("this is a binary file, not text. Save or export its contents as a plain text file.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without its mark, UTF-16 shows as a zero in every other byte.
    even, odd = content[0:2000:2], content[1:2000:2]
    if odd.count(0) > 0.6 * len(odd) and even.count(0) < 0.1 * len(even):
        return "utf-16-le"
    if even.count(0) > 0.6 * len(even) and odd.count(0) < 0.1 * len(odd):
        return "utf-16-be"
    return "utf-8"
