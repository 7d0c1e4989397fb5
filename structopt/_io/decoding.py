"""Bytes to text, in whatever encoding a program on Windows saved them."""

import json
import re

from structopt._errors import refusal

_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
# Where UTF-8 fails, Python puts U+DC00 plus the byte.
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0x100)}


def decoded(content: bytes, name: str) -> tuple[str, str | None]:
    """The text with plain line ends, and a warning if its encoding had to be guessed."""
    encoding, warning = json.detect_encoding(content), None
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise refusal(name, f"the text is damaged: it starts as {encoding.upper()}, but is not.") from None
        text, page = _guessed(content)
        warning = f"this is not UTF-8, and was read as code page {page}. Check the letters of its names."
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a\x00\n"), warning


def _guessed(content: bytes) -> tuple[str, str]:
    """Code pages agree on digits and signs, so a wrong guess can only misspell a name."""
    text = content.decode("utf-8", "surrogateescape")
    # Western text has its accented letters one or two at a time.
    if re.search("[\udc80-\udcff].?[\udc80-\udcff].?[\udc80-\udcff].?[\udc80-\udcff]", text):
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb'[^"\x80-\xff]{0,20}[\x80-\xff][^"]*', content)[:200])
        for match in from_bytes(words, cp_isolation=["cp1252", *_CODE_PAGES], threshold=1):
            try:
                return content.decode(match.encoding), match.encoding
            except UnicodeDecodeError:
                continue
    return text.translate(_STRAY_BYTES), "cp1252"
