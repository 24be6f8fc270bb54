"""From a path, standard input or file object to bytes, and from bytes to lines of text."""

import codecs
import gzip
import io
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO, Any

from ..._wording import listed
from .. import names
from ..messages import FileError, shown
from .frames import csv_of, is_frame

Source = str | os.PathLike[str] | IO[str] | IO[bytes]

MAX_BYTES = 2**30
MAX_LINE = 2**20

_HEAD = 2**16
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1254", "cp1253", "mac-roman", "gb18030", "cp932", "cp949")
_BINARY_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF document",
    b"PAR1": "a Parquet file",
    b"ARROW1": "a Feather file",
    b"\x89HDF": "an HDF5 file",
    b"\x93NUMPY": "a NumPy array",
    b"SQLite format": "a database",
    b"\xfd7zXZ": "an .xz archive",
    b"7z\xbc\xaf": "a .7z archive",
    b"BZh9": "a .bz2 archive",
}
_TEXT_FORMATS = {
    r"<(?:!doctype|html|head|body|table|\?xml)": "a web page or XML",
    r'\{\s*"|\[\s*[\[{]': "JSON",
    r"\{\\rtf": "rich text",
    r"version https://git-lfs": "a Git LFS pointer to the data",
}
_ARCHIVE_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def name_of(source: Source) -> str:
    """What messages call `source`."""
    if is_frame(source):
        return f"the {type(source).__name__}"
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "the file"


def load(source: Source, *, any_index: bool) -> tuple[bytes, bool]:
    """The content of `source`, out of its .gz or .zip, and whether it is a workbook."""
    if isinstance(source, str) and source == "-":
        data = _drain(getattr(sys.stdin, "buffer", sys.stdin))
    elif isinstance(source, str | os.PathLike):
        with open(source, "rb") as stream:
            check_size(os.fstat(stream.fileno()).st_size)
            data = _drain(stream)
    elif is_frame(source):
        data = _drain(io.StringIO(csv_of(source, any_index=any_index)))
    elif hasattr(source, "read"):
        data = _drain(source)
    else:
        raise ValueError(
            'source must be a path, "-", an open file, or a DataFrame of pandas or polars, '
            f"not {type(source).__module__}.{type(source).__name__}".replace("builtins.", "")
        )
    try:
        if data.startswith(b"\x1f\x8b"):
            with gzip.open(io.BytesIO(data)) as unpacked:
                return _drain(unpacked), False
        if data.startswith(b"PK\x03\x04"):
            return _unzip(data)
    except FileError:
        raise
    except _ARCHIVE_ERRORS as error:
        raise FileError(f"the archive or workbook is damaged or cut short ({error})") from None
    return data, False


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise FileError(
            f"the file is larger than the limit of {MAX_BYTES >> 20} MiB; keep only what you need"
        )


def _drain(stream: Any) -> bytes:
    """All of `stream`, stopping at the size limit. Text is stored as marked UTF-8."""
    content = io.BytesIO()
    while piece := stream.read(2**22):
        if isinstance(piece, str):
            piece = piece.encode("utf-8" if content.tell() else "utf-8-sig", "replace")
        content.write(piece)
        check_size(content.tell())
    return content.getvalue()


def _unzip(data: bytes) -> tuple[bytes, bool]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name]
        check_size(sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.xml" in members:
            return data, True
        if {"mimetype", "[Content_Types].xml", "Index/Document.iwa"} & set(members):
            raise FileError("this document is not an .xlsx workbook; save the table as CSV or .xlsx")
        if len(members) != 1:
            raise FileError(f"the archive holds {listed(map(shown, members)) or 'nothing'}; unpack one file")
        with archive.open(members[0]) as member:
            return _drain(member), False


def encoding_of(data: bytes, declared: str | None, notes: list[str]) -> str:
    """The encoding of `data`, which is refused unless it is plain text."""
    for signature, description in _BINARY_FORMATS.items():
        if data.startswith(signature):
            raise FileError(f"this is {description}; save the table as CSV or .xlsx")
    head = data[:_HEAD]
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if head.startswith(mark)), None)
    encoding = marked or declared or _unmarked_encoding(data, notes)
    try:
        text = io.TextIOWrapper(io.BytesIO(head), encoding, "replace").read().lstrip("\ufeff \t\r\n")
    except (LookupError, UnicodeError):
        raise FileError(f"it cannot be decoded as {encoding!r}; give another --encoding") from None
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text)) > 2 + len(text) // 100:
        raise FileError("this is not a text file or an .xlsx workbook")
    for pattern, description in _TEXT_FORMATS.items():
        if re.match(pattern, text, re.IGNORECASE):
            raise FileError(f"this is {description}, not a table; download or save the data as CSV")
    return encoding


def _unmarked_encoding(data: bytes, notes: list[str]) -> str:
    head = data[:_HEAD]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        wide = "utf-32" if min(even, odd) > len(head) / 8 else "utf-16"
        return wide + ("-le" if odd > even else "-be")
    if (
        data.isascii()
        or _is_utf8(data)
        or (not head.decode("utf-8", "ignore").isascii() and _is_mostly_utf8(head))
    ):
        return "utf-8"

    # Digits are the same in every code page, so only the column names can tell them apart, or suffer.
    def known_names(encoding: str) -> int:
        cells = re.split(r"[,;\t|\r\n]", head[:4096].decode(encoding, "replace"))
        return sum(map(names.is_known, cells))

    encoding = max(_CODE_PAGES, key=known_names)
    notes.append(f"the file is not UTF-8 and was read as {encoding} (--encoding)")
    return encoding


def _is_utf8(data: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), 2**22):
            decoder.decode(data[start : start + 2**22])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(head: bytes) -> bool:
    """Whether `head` is UTF-8 but for a stray byte or two."""
    beyond_ascii = re.findall(r"[^\x00-\x7f]", head.decode("utf-8", "replace"))
    return 3 * beyond_ascii.count("\ufffd") < len(beyond_ascii)


def lines_of(data: bytes, encoding: str) -> Iterator[str]:
    """The lines of `data`, whatever ends them."""
    stream = io.TextIOWrapper(io.BytesIO(data), encoding, "replace")
    number = 0
    while line := stream.readline(MAX_LINE):
        number += 1
        if len(line) == MAX_LINE:
            raise FileError(f"line {number} is longer than the limit of {MAX_LINE} characters")
        # Joined files keep their byte-order marks, fixed-width exports pad with NUL, and DOS ends with ^Z.
        yield line.lstrip("\ufeff\x1a").replace("\0", "")
