"""What only Windows needs: its C++ runtime, and a data folder that outlasts the Microsoft Store's Python."""

import ctypes
import re
import sys
from dataclasses import dataclass
from pathlib import Path

_RUNTIME = ("msvcp140.dll", "vcruntime140_1.dll")
_STORE_PACKAGE = re.compile(r"PythonSoftwareFoundation\.Python\.3\.\d+_")


def warn_of_missing_runtime() -> None:
    """OR-Tools and numba link to it without bringing it, and fail with a bare "DLL load failed"."""
    if sys.platform == "win32":
        for library in _RUNTIME:
            try:
                ctypes.WinDLL(library)
            except OSError:
                print(
                    f"No analysis can run: {library} is missing. Install the latest Microsoft Visual C++ "
                    "Redistributable (x64) from https://aka.ms/vs/17/release/vc_redist.x64.exe and start again.",
                    file=sys.stderr,
                )
                return


@dataclass(frozen=True)
class DataFolders:
    """What the Store's Python writes to AppData lands in a private folder, which is deleted with that Python."""

    usual: Path
    """Directly in AppData\\Local."""
    safe: Path
    """Outside AppData."""
    python_home: str

    def current(self) -> Path:
        """First the data that this Python has always opened, then any that another has left."""
        private = self._private()
        own = [folder for folder in private if self._package and folder.parents[2].name.startswith(self._package)]
        default, other = (self.safe, self.usual) if self._package else (self.usual, self.safe)
        return next(filter(_is_used, (*own, default, other, *private)), default)

    def rescue(self) -> None:
        """One rename, so the data is whole in one place or the other. It fails while a server has the files open."""
        folder = self.current()
        if folder == self.safe or (folder == self.usual and not self._package):
            return
        try:
            folder.rename(self.safe)
        except OSError as error:
            print(
                f"Removing or resetting the Microsoft Store's Python can delete your data in {folder}, which could "
                f"not be moved to {self.safe} ({error.strerror}). Move it elsewhere, and name that folder with --data.",
                file=sys.stderr,
            )
        else:
            print(f"Your data has moved to {self.safe}, where removing Python cannot delete it.", file=sys.stderr)

    @property
    def _package(self) -> str:
        """Blank unless this Python is the Store's."""
        found = _STORE_PACKAGE.search(self.python_home)
        return found[0] if found else ""

    def _private(self) -> list[Path]:
        """The latest used comes first."""
        pattern = f"Packages/PythonSoftwareFoundation.Python.*/LocalCache/Local/{self.usual.name}"
        return sorted(self.usual.parent.glob(pattern), key=lambda folder: -folder.stat().st_mtime)


def _is_used(folder: Path) -> bool:
    """The folder alone says nothing: the usual one also holds the compiled code."""
    return (folder / "workbench.sqlite3").exists() or (folder / "secret-key").exists()
