"""What a cell of a written table may hold."""

import re

Datum = str | float | None


def printable(text: str) -> str:
    """Replace with spaces the control characters that XML, and so Excel and Word, cannot hold."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)
