"""The files that `--out` writes, by their suffix."""

import json
import os
import sys
import tempfile
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from lora_web.cli.inputs import BadArgument

if TYPE_CHECKING:
    from solver import Case, Result


def _result_as_json(case: "Case", result: "Result") -> bytes:
    return (json.dumps(result, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()


def _result_as_workbook(case: "Case", result: "Result") -> bytes:
    from lora_web.reports.subject import Subject
    from lora_web.reports.workbook import write_workbook

    return write_workbook(Subject(case, result))


def _result_as_report(case: "Case", result: "Result") -> bytes:
    from lora_web.reports.pdf import write_pdf
    from lora_web.reports.subject import Subject

    content, warning = write_pdf(Subject(case, result))
    if warning:
        print(f"Warning: {warning}", file=sys.stderr)
    return content


def _result_as_csv_files(case: "Case", result: "Result") -> bytes:
    from lora_web.reports.csv_files import write_archive
    from lora_web.reports.subject import Subject

    return write_archive(Subject(case, result))


RESULT_WRITERS: dict[str, Callable[["Case", "Result"], bytes]] = {
    ".json": _result_as_json,
    ".xlsx": _result_as_workbook,
    ".pdf": _result_as_report,
    ".zip": _result_as_csv_files,
}
"""What `lora solve --out` can write. A writer imports its libraries when it is called."""


def check_destination(path: Path, suffixes: Collection[str], inputs: Iterable[Path]) -> None:
    """Raises `BadArgument` now for a file that could not be written after the work is done."""
    if path.suffix.lower() not in suffixes:
        raise BadArgument(f"--out {path} must end in {' or '.join(suffixes)}.")
    try:
        if path.is_dir():
            raise BadArgument(f"--out {path} is a folder. Name a file.")
        if path.exists():
            if any(file.exists() and path.samefile(file) for file in inputs):
                raise BadArgument(f"--out {path} is also an input and would be overwritten. Choose another name.")
            path.open("ab").close()
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as fault:
        raise _unwritable(path, fault) from None


def write_file(path: Path, content: bytes) -> None:
    """All or nothing: an earlier file of that name survives a full disk."""
    target = path.resolve()
    partial = target.with_name(f".lora-{os.getpid()}.part")
    try:
        partial.write_bytes(content)
        partial.replace(target)
    except OSError as fault:
        raise _unwritable(path, fault) from None
    finally:
        partial.unlink(missing_ok=True)


def _unwritable(path: Path, fault: OSError) -> BadArgument:
    remedy = "Check that its folder exists, that you may write there, and that no other program has the file open."
    return BadArgument(f"--out {path} cannot be written: {fault.strerror}. {remedy}")
