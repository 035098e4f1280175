"""Turn a file's bytes into text."""

import codecs
import re

from ..text import normalise
from ..wording import quoted

_MARKS = (  # UTF-32 comes first, because its mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ADVICE = "save it as UTF-8, or give `encoding` (such as cp1252, cp1250, cp1251, cp932 or mac_roman)"


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a warning if its encoding is a guess."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    declared = marked or encoding or _unmarked_utf16(data)
    warnings = []
    try:
        text = data.decode(declared or "utf-8")
    except LookupError:
        raise ValueError(f"`encoding` {encoding!r} is not a known text encoding") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(declared or "utf-8", "replace").count("\n") + 1
        if declared:
            advice = "save the file again as UTF-8" if marked else _ADVICE
            raise ValueError(f"line {line} is not valid {declared}: {advice}") from None
        text = _western(data, line)
        before = re.split(r"[,;\t\r\n]", text[max(error.start - 20, 0) : error.start])[-1]
        after = re.split(r"[,;\t\r\n]", text[error.start : error.start + 20])[0]
        warnings.append(
            f"The file is not UTF-8, so it was read as Windows-1252: line {line} has "
            f"{quoted(before + after)}. If that is wrong, give `encoding`."
        )
    if "\0" in text:
        raise ValueError("not a text file or a workbook: save it as CSV or xlsx, or give `encoding`")
    if fenced := re.fullmatch(r"```\w*\r?\n(.*\n)```\s*", text, re.S):  # copied from Markdown
        text = "\n" + fenced[1]
    # Files joined end to end have marks in the middle; Ctrl-Z ends the files of some old programs.
    return normalise(text.rstrip("\x1a")), warnings


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) / 10 or min(even, odd) > max(even, odd) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _western(data: bytes, line: int) -> str:
    """Decode as Windows-1252, unless the result is evidently garbled."""
    text = data.decode("cp1252", "replace")
    # Western words seldom have three accented letters in a row; the second pattern is a part in UTF-8.
    if "\0" not in text and ("\ufffd" in text or re.search(rb"[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]", data)):
        raise ValueError(f"line {line} is not UTF-8, and the file does not say its encoding: {_ADVICE}")
    return text
