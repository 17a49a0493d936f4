"""Which encoding a text file is in."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from quantification.intake.inquiry import Inquiry
from quantification.intake.wording import quoted
from quantification.messages import say

# The error handler for a UTF-8 file into which a few Windows characters were pasted.
STRAY_WINDOWS_BYTES = "tallywood-stray-windows-bytes"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What Excel's CSV formats write on Windows, on a Mac and for MS-DOS.
_WESTERN = ("cp1252", "mac_roman", "cp850")
_EXPECTED = re.compile(r"[áéíóúñüàâçèêëîïôùûœäöÁÉÍÓÚÑ°º×\xa0]|(?<![a-z])[‘“]|[’”](?![a-z]{2})")
_SAMPLE_BYTES = 2**16


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_WINDOWS_BYTES, _as_windows)


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, by its byte-order mark or by the zero that pads every Latin letter."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    for encoding, padding, letters in (("utf-16-le", start[1::2], start[::2]), ("utf-16-be", start[::2], start[1::2])):
        if padding.count(0) > 0.8 * len(padding) and 0 not in letters:
            return encoding
    return None


def detect_encoding(path: Path, start: bytes, inquiry: Inquiry) -> tuple[str, str]:
    """The encoding, and the error handler to go with it."""
    if wide := wide_encoding(start):
        return wide, "strict"
    if (given := inquiry.options.encoding) and not start.startswith(codecs.BOM_UTF8):
        try:
            "".encode(given), b"tree".decode(given, "ignore")
        except (LookupError, ValueError):
            raise inquiry.error(
                say("{given} is not a known encoding. Try utf-8 or cp1252.", given=quoted(given))
            ) from None
        return given, "strict"
    sample = _lines_that_are_not_utf8(path)
    if sample is None:
        return "utf-8", "strict"
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) >= as_utf8.count("\ufffd"):
        inquiry.notes.append(say("The file is UTF-8 with some stray bytes, which were read as Windows-1252."))
        return "utf-8", STRAY_WINDOWS_BYTES
    guess = _guess(sample)
    inquiry.notes.append(
        say("The file does not state its encoding, and was read as {guess}. Check the accented names.", guess=guess)
    )
    return guess, "replace"


def _lines_that_are_not_utf8(path: Path) -> bytes | None:
    """A sample of the lines beyond ASCII, or None if the whole file is UTF-8."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for chunk in chunks_of(path):
            if not chunk.isascii() or decoder.getstate()[0]:
                decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        sample = b""
        for chunk in chunks_of(path):
            if not chunk.isascii():
                sample += b"\n".join(line for line in chunk.splitlines() if not line.isascii())
            if len(sample) > _SAMPLE_BYTES:
                break
        return sample[:_SAMPLE_BYTES]
    return None


def chunks_of(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(2**20):
            yield chunk


def _guess(sample: bytes) -> str:
    """Statistical detectors go astray on a few accents, so the Western code pages are tried first."""
    scores = {encoding: len(_EXPECTED.findall(sample.decode(encoding, "replace"))) for encoding in _WESTERN}
    best = max(scores, key=scores.__getitem__)
    if not re.search(rb"[\x80-\xff]{4}", sample):
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(sample).best()
    return match.encoding if match else best
