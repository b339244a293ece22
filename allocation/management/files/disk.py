"""Read and write the files that the user names."""

import json
import secrets
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from allocation.solver import InputError, Message


def read_bytes(path: Path, most: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(most)
    except OSError as error:
        message = Message(
            "%(file)s cannot be read (%(reason)s). Check its name and folder.", file=str(path), reason=error.strerror
        )
        raise InputError(message) from error


def read_json(path: Path) -> Any:
    try:
        return json.loads(read_bytes(path))  # from bytes, so that PowerShell's UTF-16 is read too
    except (ValueError, RecursionError) as error:
        message = Message("%(file)s is not a complete JSON file. Give the file as Fairseat wrote it.", file=str(path))
        raise InputError(message) from error


def json_bytes(data: Any) -> bytes:
    return json.dumps(data).encode() + b"\n"


def check_targets(targets: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Before a long solve, refuse what is sure to go wrong after it."""
    taken = {path.resolve() for path in inputs}
    for path in targets:
        if path.resolve() in taken:
            message = Message("%(file)s is named twice and would be overwritten. Choose another name.", file=str(path))
            raise InputError(message)
        with suppress(OSError):  # writing reports it
            if not path.parent.is_dir() or (path.exists() and not path.is_file()):
                raise InputError(
                    Message("%(file)s cannot be written. Name a file in a folder that exists.", file=str(path))
                )
        taken.add(path.resolve())


def write_whole(contents: Mapping[Path, bytes]) -> None:
    """Each file appears complete or not at all, and none before all are written."""
    drafts = {path: path.with_name(f".{path.name}.{secrets.token_hex(4)}") for path in contents}
    try:
        for path, draft in drafts.items():
            draft.write_bytes(contents[path])
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        message = Message(
            "%(file)s cannot be written (%(reason)s). Close it if it is open, or choose another place.",
            file=str(path),
            reason=error.strerror,
        )
        raise InputError(message) from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
