"""Writing files whole or not at all, under names that every system accepts."""

import errno
import os
import re
import shutil
import unicodedata
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from instar.problems import InputError, refusal

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def cannot_write(path: Path, error: OSError) -> InputError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        cause, remedy = "The disk is full.", "Free some space, or choose another disk."
    elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
        cause, remedy = (
            "The folder is read-only, or the file is open in another program.",
            "Close it there, or choose another place.",
        )
    else:
        cause, remedy = f"It cannot be written ({error.strerror}).", "Choose another name or folder."
    return refusal(f"{cause} Nothing was changed.", remedy, sheet=path.name or str(path))


def write_file(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Beside its place first, and then renamed, so that an earlier file survives any failure."""
    temporary = path.parent / f".instar-{uuid.uuid4().hex[:8]}.part"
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


def require_other_file(path: Path, sources: Iterable[str]) -> None:
    for source in sources:
        with suppress(OSError):
            if source and path.samefile(source):
                raise refusal(
                    "This is the file that the data came from, which Instar never writes to.",
                    "Choose another name.",
                    sheet=path.name,
                )


@contextmanager
def staged(folder: Path, sources: Iterable[str] = ()) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` together once all are written."""
    scratch, was_there = folder / f".instar-{uuid.uuid4().hex[:8]}", folder.exists()
    try:
        (scratch / "new").mkdir(parents=True)
        yield scratch / "new"
        _move_in(scratch, folder, list(sources))
    except OSError as error:
        raise cannot_write(Path(error.filename2 or error.filename or folder), error) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if not was_there:
            with suppress(OSError):
                folder.rmdir()  # only if it stayed empty


def _move_in(scratch: Path, folder: Path, sources: list[str]) -> None:
    moves = [
        (new, folder / new.relative_to(scratch / "new"))
        for new in sorted((scratch / "new").rglob("*"))
        if new.is_file()
    ]
    for _, target in moves:
        require_other_file(target, sources)
    done: list[tuple[Path, Path]] = []
    try:
        for number, (new, target) in enumerate(moves):
            target.parent.mkdir(exist_ok=True)
            for origin, destination in [(target, scratch / str(number))] * target.is_file() + [(new, target)]:
                origin.replace(destination)
                done.append((origin, destination))
    except OSError:
        for origin, destination in reversed(done):
            destination.replace(origin)
        raise


class Names:
    """Hands out safe names that differ even where case is ignored."""

    def __init__(self, longest: int = 60) -> None:
        self._longest = longest
        self._taken: set[str] = set()

    def __call__(self, wanted: str) -> str:
        safe = re.sub(r"""[\x00-\x1f<>:"'/\\|?*\[\]]+""", "_", unicodedata.normalize("NFC", wanted))
        safe = safe.lstrip(" .-")[: self._longest].rstrip(" .") or "unnamed"
        safe = "_" + safe if _RESERVED.fullmatch(safe) else safe
        name, number = safe, 1
        while name.casefold() in self._taken:
            number += 1
            name = f"{safe[: self._longest - 6]} ({number})"
        self._taken.add(name.casefold())
        return name
