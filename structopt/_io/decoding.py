"""Bytes to text, in whatever encoding a program on Windows saved them."""

import json
import re
from typing import NamedTuple

from structopt._errors import InputProblem, refusal

_WESTERN_CODE_PAGE = "cp1252"
_OTHER_CODE_PAGES = ("cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950")
_BYTE_ORDER_MARK = "\ufeff"
# Some programs end a file with Ctrl-Z, or pad it with zero bytes.
_END_PADDING = "\x1a\x00\n"

# For a byte that is not UTF-8, Python's "surrogateescape" gives the character U+DC00 plus the byte.
_SURROGATE_BASE = 0xDC00
_WESTERN_LETTERS = {
    _SURROGATE_BASE + byte: bytes([byte]).decode(_WESTERN_CODE_PAGE, "ignore") or chr(byte)
    for byte in range(0x80, 0x100)
}
# Four such bytes close together. Western text has its accented letters only one or two at a time.
_NON_WESTERN_WORD = re.compile("[\udc80-\udcff].?[\udc80-\udcff].?[\udc80-\udcff].?[\udc80-\udcff]")
# The text around a byte that is not ASCII, up to the closing quote. Keys and numbers would only dilute the sample.
_NON_ASCII_PHRASE = re.compile(rb'[^"\x80-\xff]{0,20}[\x80-\xff][^"]*')
_MAX_SAMPLE_PHRASES = 200


class DecodedText(NamedTuple):
    """A file's text, with "\\n" for every line end, and a warning if its encoding had to be guessed."""

    text: str
    warnings: tuple[InputProblem, ...]


def decode_text(content: bytes, file_name: str) -> DecodedText:
    """Read UTF-8, UTF-16, UTF-32 or a Windows code page. Raises ModelError."""
    encoding = json.detect_encoding(content)
    warnings: tuple[InputProblem, ...] = ()
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise refusal(file_name, f"the text is damaged: it starts as {encoding.upper()}, but is not.") from None
        text, code_page = _decode_code_page(content)
        message = f"this is not UTF-8, and was read as code page {code_page}. Check the letters of its names."
        warnings = (InputProblem(file_name, message),)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip(_BYTE_ORDER_MARK).rstrip(_END_PADDING)
    return DecodedText(text, warnings)


def _decode_code_page(content: bytes) -> tuple[str, str]:
    """The text, and the code page guessed. All agree on digits and signs, so a wrong guess can only misspell a name."""
    partly_decoded = content.decode("utf-8", "surrogateescape")
    if _NON_WESTERN_WORD.search(partly_decoded):
        for code_page in _likely_code_pages(content):
            try:
                return content.decode(code_page), code_page
            except UnicodeDecodeError:
                continue
    # Whatever is valid UTF-8 stays so, since a file may have had a few letters pasted in from another.
    return partly_decoded.translate(_WESTERN_LETTERS), _WESTERN_CODE_PAGE


def _likely_code_pages(content: bytes) -> list[str]:
    """The code pages that could have given these bytes, with the likeliest first."""
    from charset_normalizer import from_bytes

    phrases = _NON_ASCII_PHRASE.findall(content)
    sample = b" ".join(phrases[:_MAX_SAMPLE_PHRASES])
    matches = from_bytes(sample, cp_isolation=[_WESTERN_CODE_PAGE, *_OTHER_CODE_PAGES], threshold=1)
    return [match.encoding for match in matches]
