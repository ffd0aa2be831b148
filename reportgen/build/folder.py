"""Writes a set of files into a folder: all of them, or none."""

import os
import shutil
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from reportgen.errors import OutputError, Problem

# reportgen's own working files, inside an output folder.
WORK = ".reportgen"
_WAIT = 60
# Present while the outputs are part old and part new.
_SWAPPING = "swapping"


def write_files(
    folder: Path, files: Mapping[str, bytes], before: Callable[[], Collection[str]] = tuple
) -> tuple[Path, ...]:
    """`before` runs once no other build can write here. It may refuse, and it names the files to remove."""
    _check_within(folder, files)
    made = [parent for parent in (folder / WORK, folder, *folder.parents) if not os.path.lexists(parent)]
    try:
        (folder / WORK).mkdir(parents=True, exist_ok=True)
        with FileLock(folder / WORK / "lock", timeout=_WAIT):
            _restore_after_kill(folder)
            stale = before()
            with _scratch(folder / WORK / "previous") as previous, _scratch(folder / WORK / "new") as new:
                _swap(folder, files, new, previous)
            for name in stale:
                with suppress(OSError):
                    (folder / name).unlink()
    except Timeout:
        raise OutputError(
            [Problem(str(folder), "another build is writing here. Wait for it, and try again.")]
        ) from None
    except OSError as error:
        with suppress(OSError):
            (folder / WORK / "lock").unlink(missing_ok=True) if made else None
            for parent in made:
                parent.rmdir()
        raise _explained(error, folder) from None
    return tuple(folder / name for name in files if not name.startswith(WORK))


def _restore_after_kill(folder: Path) -> None:
    previous = folder / WORK / "previous"
    if (folder / WORK / "new" / _SWAPPING).exists():
        for file in [file for file in previous.rglob("*") if file.is_file()]:
            file.replace(folder / file.relative_to(previous))


@contextmanager
def _scratch(folder: Path) -> Iterator[Path]:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _swap(folder: Path, files: Mapping[str, bytes], new: Path, previous: Path) -> None:
    """Everything that can run out of room comes first. Only renames touch the outputs."""
    for name, content in files.items():
        for aside in (new, previous):
            (aside / name).parent.mkdir(parents=True, exist_ok=True)
        if (folder / name).exists():
            # On Windows this fails while Word or Excel has the file open.
            with (folder / name).open("r+b") as old, (previous / name).open("wb") as copy:
                shutil.copyfileobj(old, copy)
        (new / name).write_bytes(content)
    started = []
    try:
        (new / _SWAPPING).touch()
        for name in files:
            started.append(name)
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (new / name).replace(folder / name)
    except BaseException:
        for name in started:
            with suppress(OSError):
                (previous / name).replace(folder / name) if (previous / name).exists() else (folder / name).unlink()
        raise


def _explained(error: OSError, folder: Path) -> OutputError:
    place = Path(error.filename2 or error.filename or folder)
    is_output = WORK not in place.parts and place.is_file()
    if isinstance(error, PermissionError) and is_output:
        remedy = "If it is open in Word or Excel, close it and try again"
    else:
        remedy = "Check that there is room and that you may write here, or choose another folder with --out"
    message = f"cannot write ({error.strerror}). {remedy}. Nothing was changed."
    return OutputError([Problem(str(place if is_output else folder), message)])


def write_loose_files(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """For files that are no set of outputs, such as plans and data. Each is written whole, or not at all."""
    _check_within(folder, files)
    return [write_file(folder / name, content) for name, content in files.items()]


def write_file(file: Path, content: bytes) -> Path:
    unfinished = file.with_name(f".{file.name}.{os.getpid()}.partial")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        unfinished.write_bytes(content)
        unfinished.replace(file)
    except OSError as error:
        raise _explained(error, file) from None
    finally:
        with suppress(OSError):
            unfinished.unlink()
    return file


def _check_within(folder: Path, names: Collection[str]) -> None:
    for name in names:
        if not (folder / name).resolve().is_relative_to(folder.resolve()):
            raise OutputError([Problem(name, f"this file would lie outside {folder}. Give a path within the folder.")])
