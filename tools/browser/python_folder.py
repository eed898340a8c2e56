"""A site's python/ folder: the course's wheel, python.json, and perhaps Pyodide itself."""

import base64
import hashlib
import io
import json
import re
import zipfile
from pathlib import Path

import numopt_course
from tools.browser import runtime

PACKAGE = Path(numopt_course.__file__).parent


def wheel(name: str, version: str, files: dict[str, bytes]) -> tuple[str, bytes]:
    """The name and bytes of a pure Python wheel. The same files always give the same bytes."""
    info = f"{name}-{version}.dist-info"
    files = {
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n".encode(),
        f"{info}/WHEEL": b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    } | files
    record = ""
    for path, data in sorted(files.items()):
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
        record += f"{path},sha256={digest},{len(data)}\n"
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path, data in sorted(files.items()):
            archive.writestr(zipfile.ZipInfo(path), data, zipfile.ZIP_DEFLATED)
    return f"{name}-{version}-py3-none-any.whl", packed.getvalue()


def course_wheel(package: Path = PACKAGE) -> tuple[str, bytes]:
    """The package without the lessons, and without an instructor's own exercises."""
    files = {}
    for path in package.rglob("*"):
        name = path.relative_to(package).as_posix()
        private = name.startswith(("practice/bank/own", "lessons/"))
        if path.is_file() and not private and not re.search(r"(^|/)(\.|__pycache__)", name):
            files[f"numopt_course/{name}"] = path.read_bytes()
    return wheel("numopt_course", numopt_course.__version__, files)


def save(folder: Path, name: str, data: bytes) -> str:
    """Save a wheel under an address that changes with it, so that no cache serves an old one."""
    path = folder / runtime.sha256(data)[:8] / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path.relative_to(folder).as_posix()


def write_python(site: Path, pyodide: Path | None = None) -> None:
    """Write site/python. The addresses in python.json are relative to that file."""
    folder = site / "python"
    where = {"pyodide": runtime.CDN, "wheel": save(folder, *course_wheel())}
    if pyodide:
        where["pyodide"] = f"pyodide-{runtime.VERSION}/"
        (folder / where["pyodide"]).mkdir()
        for name, data in runtime.read(pyodide).items():
            (folder / where["pyodide"] / name).write_bytes(data)
    (folder / "python.json").write_text(json.dumps(where, indent=1), encoding="utf-8")
