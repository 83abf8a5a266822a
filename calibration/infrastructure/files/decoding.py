"""Text from bytes. No file says which code page it is in, so only what reads as Western is taken as such."""

import codecs
import re

from calibration.infrastructure.errors import InputError

_SAMPLE = 1_000_000  # characters, which are enough to tell a code page
_ACCENTED = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ"
_LETTERS = _ACCENTED + _ACCENTED.replace("ß", "").upper()
_SIGNS = "£€‘’“”–—…•·°§©®™±×½¼¾²µº«»\u00a0"
_PAIRS = "(?i:çã|çõ|éé|éâ|éç|[üö]ß|ää|öö|äö|ñ[áéíó]|[áéíú]ñ)"

# What other code pages look like when they are read as Windows-1252.
_SYMPTOMS = (
    rf"(?<![{_LETTERS}{_SIGNS}])",  # a rare character
    rf"(?<=[{_LETTERS}])(?=[{_LETTERS}])(?:.(?<!{_PAIRS})|.[{_LETTERS}])",  # a run of accents
    rf"(?<=[{_LETTERS}])(?<![A-Za-z{_LETTERS}].)(?![A-Za-z{_LETTERS}])(?<![àéÀÉÓ])",  # an accent on its own
    rf"(?<=[a-z‘][{_LETTERS}])(?<![{_ACCENTED}])",  # a capital inside a word
    r"(?<=õ)(?!e)|(?<=ã)(?![oes]|\b)|(?<=\bè)",  # where no Western language has it
    # A sign where a letter should be:
    r"(?<=[£€•·°§©®™±×½¼¾²µº])(?=[^\W\d_])(?!(?:[kKmMCFgs]|bn|p[aw]|pcm|per|million)\b)",
    rf"(?<=[{_LETTERS}])[£€•·°§±×½¼¾²µº«“‘]",
    r"(?<=[^\x00-\x7f\xa0]{4})",
)
_NOT_WESTERN = re.compile(rf"[^\x00-\x7f](?:{'|'.join(_SYMPTOMS)})")
_UTF8_BY_CHANCE = "É’".encode("cp1252")


def decode(data: bytes, name: str) -> str:
    """Text in UTF-8, UTF-16, UTF-32 or Windows-1252, with plain line ends."""
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{name} is not text in UTF-8, UTF-16 or Windows-1252.") from None
        text = _western(data, name, error)
    return _plain_lines(text)


def _plain_lines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _wide_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    start = data[:200]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def _western(data: bytes, name: str, error: UnicodeDecodeError) -> str:
    """The text as Windows-1252, unless part of it is UTF-8 or it does not look Western."""
    text, place = data.decode("cp1252", "replace"), error.start + len(data) - len(error.object)
    if data.replace(_UTF8_BY_CHANCE, b"").decode("utf-8", "ignore").isascii():
        odd = _NOT_WESTERN.search(text, place, place + _SAMPLE)
        place = odd.start() if odd else text.find("\ufffd")
        if place < 0:
            return text
    line = _plain_lines(text[:place]).count("\n") + 1
    raise InputError(
        f"{name}, line {line}: has a character that is not in UTF-8, and its encoding is in doubt. "
        "Save the file as UTF-8 (in Excel, as CSV UTF-8), and check that line."
    )
