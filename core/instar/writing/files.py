"""Writing files whole or not at all, under names that every system accepts."""

import errno
import os
import re
import time
import unicodedata
import uuid
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

from instar.messages import in_turn, say
from instar.problems import InputError, refusal

STALE_SECONDS = 600  # after which scratch that nothing has touched was left by a kill
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def cannot_write(path: Path, error: OSError, outcome: str = say("Nothing was changed.")) -> InputError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        cause, remedy = say("The disk is full."), say("Free some space, or choose another disk.")
    elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
        cause, remedy = (
            say("The folder is read-only, or the file is open in another program."),
            say("Close it there, or choose another place."),
        )
    else:
        cause, remedy = (
            say("It cannot be written ({strerror}).", strerror=error.strerror),
            say("Choose another name or folder."),
        )
    return refusal(in_turn((cause, outcome)).strip(), remedy, sheet=path.name or str(path))


def write_file(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Write beside the file and then rename, so that an earlier file survives any failure."""
    temporary = path.parent / f".instar-{uuid.uuid4().hex[:8]}.part"
    for left in path.parent.glob(".instar-????????.part"):
        with suppress(OSError):
            if time.time() - left.stat().st_mtime > STALE_SECONDS:
                left.unlink()
    try:
        with temporary.open("xb") as stream:
            stream.writelines([content] if isinstance(content, bytes) else content)
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            temporary.unlink(missing_ok=True)


def append_to_file(path: Path, content: bytes) -> None:
    """Add to the end of a file, and return only when that is on the disk."""
    try:
        with path.open("ab") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
    except OSError as error:
        raise cannot_write(path, error, outcome="") from error


def require_other_file(path: Path, sources: Iterable[str]) -> None:
    for source in sources:
        with suppress(OSError):
            if source and path.samefile(source):
                raise refusal(
                    say("This is the file that the data came from, which Instar never writes to."),
                    say("Choose another name."),
                    sheet=path.name,
                )


def free_beside(path: Path, note: str) -> Path:
    """Find a free name, such as 'report (set aside).docx', with a number if that is taken too."""
    notes = (
        f"{note} {number}".strip() if number > 1 or not note else note for number in count(1 if note else 2)
    )
    return next(
        free
        for each_note in notes
        if not os.path.lexists(free := path.with_name(f"{path.stem} ({each_note}){path.suffix}"))
    )


def shortened(name: str) -> str:
    """Shorten a name to 60 characters by cutting its middle, as long names mostly differ at their ends."""
    return name if len(name) <= 60 else f"{name[:31].rstrip()} … {name[-26:].lstrip()}"


class Names:
    """Hands out safe names that differ even where case is ignored."""

    def __init__(self, longest: int = 60) -> None:
        self._longest = longest
        self._taken: set[str] = set()

    @staticmethod
    def _cut(name: str, longest: int) -> str:
        """Cut a name to fit both Excel and Windows, which count UTF-16 units, and a limit of 255 bytes."""

        def fits(text: str) -> bool:
            return (
                len(text.encode("utf-16-le", "replace")) <= 2 * longest
                and len(text.encode(errors="replace")) <= 230
            )

        return next(cut for length in range(longest, -1, -1) if fits(cut := name[:length]))

    def __call__(self, wanted: str) -> str:
        safe = re.sub(r"""[\x00-\x1f<>:"'/\\|?*\[\]]+""", "_", unicodedata.normalize("NFC", wanted))
        safe = self._cut(safe.lstrip(" .-"), self._longest).rstrip(" .") or "unnamed"
        safe = "_" + safe if _RESERVED.fullmatch(safe) else safe
        name, number = safe, 1
        while name.casefold() in self._taken:
            number += 1
            name = f"{self._cut(safe, self._longest - 6)} ({number})"
        self._taken.add(name.casefold())
        return name
