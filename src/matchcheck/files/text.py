"""The one place where files are read, and where they are written whole or not at all."""

from __future__ import annotations

import errno
import io
import os
import shutil
import uuid
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from ..model.errors import InputError, MarketWarning
from .decoding import decode

PathLike = str | os.PathLike[str]

MOST_BYTES = 1 << 30
_PIECE = 1 << 20
_inputs: ContextVar[list[PathLike] | None] = ContextVar("inputs", default=None)


@contextmanager
def guarding_inputs() -> Iterator[None]:
    """Within the block, a file that has been read cannot be written, under any of its names."""
    token = _inputs.set([])
    try:
        yield
    finally:
        _inputs.reset(token)


def refuse_overwriting(output: PathLike, inputs: Iterable[PathLike]) -> None:
    for given in inputs:
        if same_file(output, given):
            other = "" if str(output) == str(given) else f" ({given})"
            raise InputError(f"{output}: this is also an input{other}; write to another file")


def same_file(one: PathLike, other: PathLike) -> bool:
    """Through links, and through folders that writing would create."""
    first, second = os.path.realpath(one), os.path.realpath(other)
    with suppress(OSError):
        return os.path.samefile(first, second)
    return first == second


def read_bytes(path: PathLike) -> bytes:
    if (inputs := _inputs.get()) is not None:
        inputs.append(path)
    try:
        if os.path.getsize(path) <= MOST_BYTES:
            # In pieces, since a read reserves all that it is asked for, and a pipe has no size.
            with open(path, "rb") as file, io.BytesIO() as data:
                while data.tell() <= MOST_BYTES:
                    if not data.write(file.read(_PIECE)):
                        return data.getvalue()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None
    raise InputError(f"{path}: larger than the limit of {MOST_BYTES >> 20} MB; split or reduce it")


def read_text(path: PathLike, encoding: str | None = None) -> str:
    return decode(read_bytes(path), path, encoding)


def warn(message: str) -> None:
    warnings.warn(message, MarketWarning, stacklevel=3)


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yields a scratch path that takes the place of `path` only if the block succeeds."""
    refuse_overwriting(path, _inputs.get() or ())
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".matchcheck-{uuid.uuid4().hex[:12]}.part"
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: not a regular file; give a file name to write to")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"{path}: the file is read-only; write to another, or unprotect it")
        target.parent.mkdir(parents=True, exist_ok=True)
        # What replaces a private file is private while it is being written, too.
        scratch.touch(mode=0o600 if target.exists() else 0o666, exist_ok=False)
        yield scratch
        with open(scratch, "rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            _inherit(scratch, target)
        os.replace(scratch, target)
    except OSError as error:
        too_long = error.errno == errno.ENAMETOOLONG
        remedy = "shorten the name" if too_long else "check the folder and its free space"
        raise InputError(f"{path}: cannot be written ({error.strerror}); {remedy}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def _inherit(scratch: Path, target: Path) -> None:
    """The mode, and the owner and group as far as this user may give them."""
    old = target.stat()
    for owner in (old.st_uid, -1) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(scratch, owner, old.st_gid)
    with suppress(OSError):  # some file systems have no modes
        shutil.copymode(target, scratch)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())
