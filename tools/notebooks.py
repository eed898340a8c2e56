"""Re-run the lessons and save their outputs. A lesson that has not changed keeps its bytes.

A code cell with the metadata {"listing": "brent_short"} is first filled from that listing's file.
One with {"alt": ["…", "…"]} gives those texts to its figures, in order.
"""

import argparse
import base64
import hashlib
import importlib
import io
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from PIL import Image

from numopt_course.common.console import say

ROOT = Path(__file__).resolve().parents[1]
LESSONS = ROOT / "notebooks"
LISTINGS = ROOT / "numopt_course" / "listings"
SANITIZE = ROOT / "tests" / "nbval_sanitize.cfg"
CELL_SECONDS = 120

#: All that a lesson says about its kernel: no version, so any Python saves the same file.
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def kernel_environment(scratch: Path) -> dict[str, str]:
    """Variables that keep a person's own IPython and matplotlib settings out of the outputs."""
    # The first import on a machine builds a font cache and may say so. Let that happen here.
    importlib.import_module("matplotlib.font_manager")
    (scratch / "matplotlibrc").touch()
    return {
        "IPYTHONDIR": str(scratch),
        "MATPLOTLIBRC": str(scratch / "matplotlibrc"),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    }


def sanitized(value: Any) -> Any:
    """An output's text as nbval compares it, with the digits at rounding level masked."""
    if isinstance(value, str):
        rules = SANITIZE.read_text(encoding="ascii")
        for pattern, mask in re.findall(r"^regex: (.*)\nreplace: (.*)$", rules, re.MULTILINE):
            value = re.sub(pattern, mask, value)
    return value


def _pixels(png: str) -> tuple[tuple[int, int], bytes]:
    with Image.open(io.BytesIO(base64.b64decode(png))) as image:
        return image.size, image.convert("RGBA").tobytes()


def _content(output: Any) -> dict[str, Any]:
    """What a reader sees of an output. A PNG's compression and version stamp are not part."""
    if output.output_type == "stream":
        return {output.name: sanitized(output.text)}
    return {
        kind: _pixels(value) if kind == "image/png" else sanitized(value)
        for kind, value in output.get("data", {}).items()
    }


def settle(outputs: list[Any], stored: list[Any]) -> list[Any]:
    """Join a stream's pieces, and keep the stored form of each output that looks the same."""
    joined: list[Any] = []
    for output in outputs:
        if output.output_type == "stream" and joined and joined[-1].get("name") == output.name:
            joined[-1].text += output.text
        else:
            joined.append(output)
    for new, old in zip(joined, stored, strict=False):
        if _content(new) == _content(old):
            new.update({key: old[key] for key in ("text", "data") if key in old})
    return joined


def figures(cell: Any) -> list[tuple[Any, str]]:
    """A cell's outputs that are pictures, each with its MIME type."""
    kinds = [
        (output, next((kind for kind in output.get("data", {}) if kind.startswith("image/")), ""))
        for output in cell.get("outputs", [])
    ]
    return [(output, kind) for output, kind in kinds if kind]


def describe_figures(notebook: Any) -> None:
    """Put each alt text in its picture's metadata, where nbconvert looks for it."""
    for cell in notebook.cells:
        for (output, kind), alt in zip(figures(cell), cell.metadata.get("alt", []), strict=False):
            output.metadata.setdefault(kind, {})["alt"] = alt


def tidy(notebook: Any) -> None:
    """Drop what editors and kernels leave behind, and name each cell after its source."""
    notebook.metadata = nbformat.from_dict(METADATA)
    notebook.nbformat_minor = 5
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        name = hashlib.sha256(cell.source.encode("utf-8")).hexdigest()[:8]
        seen[name] += 1
        cell.id = name if seen[name] == 1 else f"{name}-{seen[name]}"
        for key in ("execution", "collapsed", "scrolled", "trusted", "ExecuteTime", "vscode"):
            cell.metadata.pop(key, None)


def listing_text(name: str) -> str:
    """A listing as a lesson holds it: the whole file, up to the example at its end."""
    text = (LISTINGS / f"{name}.py").read_text(encoding="utf-8")
    text = text[: text.index("def objective(")].rstrip()
    return text if "math." in text else text.replace("import math\n\n", "")


def rerun(path: Path) -> bool:
    """Run a notebook in this environment and save it. Returns whether the file changed."""
    before = path.read_bytes()
    notebook = nbformat.reads(before.decode("utf-8"), as_version=4)
    for cell in notebook.cells:
        if "listing" in cell.metadata:
            cell.source = listing_text(cell.metadata.listing)
    stored = [cell.get("outputs", []) for cell in notebook.cells]
    # With no folder to search, "python3" can only mean the Python that is running now.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, km=manager, timeout=CELL_SECONDS, record_timing=False)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        environment = {**os.environ, **kernel_environment(Path(scratch))}
        # What cells write to stderr is an output. This is only the log of the kernel.
        client.execute(
            cwd=str(path.parent), env=environment, stderr=subprocess.DEVNULL, cleanup_kc=True
        )
    for cell, old in zip(notebook.cells, stored, strict=True):
        if cell.cell_type == "code":
            cell.outputs = settle(cell.outputs, old)
    describe_figures(notebook)
    tidy(notebook)
    after: bytes = (nbformat.writes(notebook) + "\n").encode("utf-8")
    if path.read_bytes() != before:
        raise ValueError("It was edited while it ran. Run it again.")
    if after != before:
        path.write_bytes(after)
    return after != before


def choose(names: Sequence[str]) -> list[Path]:
    """The notebooks meant by paths, numbers or names: 2, 11b, newton, primer. None means all."""
    lessons = sorted(LESSONS.glob("*.ipynb"))
    chosen = []
    for name in names:
        wanted = name.removesuffix(".ipynb").zfill(2)
        found = [path for path in lessons if wanted in (path.stem, *path.stem.split("_", 1))]
        if Path(name).is_file():
            found = [Path(name).resolve()]
        if not found:
            known = ", ".join(path.stem for path in lessons)
            raise ValueError(f"there is no notebook {name!r}. Give a path, or one of: {known}")
        chosen += found
    return chosen or lessons


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="run.py notebooks", description=__doc__)
    parser.add_argument("names", nargs="*", help="such as 2, newton or a path (default: all)")
    try:
        paths = choose(parser.parse_args(argv).names)
    except ValueError as error:
        parser.error(str(error))
    for path in paths:
        try:
            say(f"{path.name}: {'saved' if rerun(path) else 'unchanged'}")
        except (CellExecutionError, CellTimeoutError, DeadKernelError, ValueError) as error:
            reason = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
            print(f"{path.name} was not saved.\n{reason}", file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
