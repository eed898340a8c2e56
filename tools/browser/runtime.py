"""Which Pyodide the site uses, and reading a local copy of it with every hash checked.

pins.json has the version and the SHA-256 of the core files. One of those, the lock file, has the
hashes of Pyodide's packages. For pure Python, PyPI's build of the same version is accepted too.
"""

import hashlib
import json
import tarfile
import tempfile
import zipfile
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from typing import Any

PINS = json.loads(Path(__file__).with_name("pins.json").read_bytes())
VERSION: str = PINS["version"]
CDN = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
RELEASE = (
    f"https://github.com/pyodide/pyodide/releases/download/{VERSION}/pyodide-{VERSION}.tar.bz2"
)
LOCK = "pyodide-lock.json"
#: What the lessons and the lab's kernel import.
NEEDED = ("numpy", "matplotlib", "scipy", "micropip", "ipython", "jedi")


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def checked(path: Path, *hashes: str | None) -> bytes:
    """The bytes of a file, which must have one of these hashes."""
    advice = f"Use the whole of Pyodide {VERSION}, from {RELEASE}"
    if not path.is_file():
        raise ValueError(f"{path.name} is missing from this copy of Pyodide. {advice}")
    data = path.read_bytes()
    if sha256(data) not in hashes:
        raise ValueError(f"{path.name} has the wrong hash: damaged, or another version. {advice}")
    return data


def with_dependencies(names: Iterable[str], packages: dict[str, Any]) -> dict[str, Any]:
    """The lock file's entries for ``names`` and all that they need."""
    found: dict[str, Any] = {}
    for name in (name.lower().replace("_", "-") for name in names):
        found |= {name: packages[name]} | with_dependencies(packages[name]["depends"], packages)
    return found


def unpack(archive: Path, folder: Path) -> None:
    """Put the core files and wheels of an archive in ``folder``, wherever in it they are."""

    def target(name: str) -> Path | None:
        name = PurePosixPath(name.replace("\\", "/")).name
        return folder / name if name in PINS["core"] or name.endswith(".whl") else None

    try:
        if not tarfile.is_tarfile(archive):  # first, because a tar of wheels can pass for a zip
            with zipfile.ZipFile(archive) as zipped:
                for name in zipped.namelist():
                    if path := target(name):
                        path.write_bytes(zipped.read(name))
            return
        with tarfile.open(archive) as tar:
            for member in tar:
                if (path := target(member.name)) and (file := tar.extractfile(member)):
                    path.write_bytes(file.read())
    except (tarfile.TarError, zipfile.BadZipFile, EOFError):
        raise ValueError(f"{archive} is not a whole tar or zip archive. Get {RELEASE}") from None


def read(source: Path) -> dict[str, bytes]:
    """The files that the site needs from a folder or archive, and a lock file of just those."""
    if not source.exists():
        raise ValueError(f"there is no {source}. Give a folder or archive, such as {RELEASE}")
    if not source.is_dir():
        with tempfile.TemporaryDirectory() as scratch:
            unpack(source, Path(scratch))
            return read(Path(scratch))
    files = {name: checked(source / name, pin) for name, pin in PINS["core"].items()}
    lock = json.loads(files[LOCK])
    lock["packages"] = with_dependencies(NEEDED, lock["packages"])
    for entry in lock["packages"].values():
        name = entry["file_name"]
        files[name] = checked(source / name, entry["sha256"], PINS["pypi"].get(name))
        entry["sha256"] = sha256(files[name])
    return files | {LOCK: json.dumps(lock).encode()}
