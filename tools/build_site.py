"""Build the lessons, their slides, the manual and the API reference into a static web site."""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from numopt_course.common.console import say
from numopt_course.common.files import write_text
from numopt_course.practice import exercise
from numopt_course.practice.notebooks import practice_notebooks
from tools.browser.lab import write_lab
from tools.browser.lab_files import exercise_of, public
from tools.browser.playground import write_playground
from tools.browser.python_folder import write_python
from tools.slides import write_slides

ROOT = Path(__file__).resolve().parents[1]
#: The pages, and the folders whose files a page may link to as downloads.
PUBLIC = ("docs", "notebooks", "numopt_course", "benchmarks")
#: The first says that a folder was built here and may be replaced. GitHub Pages needs the second.
MARKS = (".numopt-site", ".nojekyll")
HOME = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Numerical optimization</title>
<meta http-equiv="refresh" content="0; url=docs/index.html">
<a href="docs/index.html">Numerical optimization: the course</a></html>
"""


def readable(practice: str) -> str:
    """A practice notebook as a page, where nobody can run the cell that shows a statement."""
    book = json.loads(practice)
    book["cells"] = public(book["cells"])
    for cell in book["cells"]:
        id = exercise_of(cell)
        if id and cell["cell_type"] == "code" and cell["source"][-1].endswith(".statement"):
            data = {"text/markdown": exercise(id).statement}
            cell["outputs"] = [{"output_type": "display_data", "data": data, "metadata": {}}]
    return json.dumps(book)


def gather(project: Path, source: Path) -> None:
    """Copy what is public, in the project's layout, so that relative links hold in both.

    Sphinx sees nothing else, so no link can pull the exercises' solutions into the site.
    """
    hidden = shutil.ignore_patterns(".*", "__pycache__")
    for name in PUBLIC:
        if (project / name).is_dir():
            shutil.copytree(project / name, source / name, ignore=hidden)
    # A lesson links to its practice notebook, which is beside it in a student's folder.
    for name, text in practice_notebooks().items():
        write_text(source / "notebooks" / name, readable(text))


def build(
    project: Path,
    output: Path,
    *,
    strict: bool = False,
    pyodide: Path | None = None,
    lab: bool = False,
) -> int:
    """Build ``project``'s site. The old one stays until the new one is whole."""
    in_use = output.exists() and (not output.is_dir() or any(output.iterdir()))
    if in_use and not (output / MARKS[0]).is_file():
        raise ValueError(
            f"{output} is in use, and not by a site built here. Choose another folder."
        )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        source, html = Path(scratch, "source").resolve(), Path(scratch, "html")
        write_python(html, pyodide)
        gather(project, source)
        sphinx = [sys.executable, "-P", "-X", "utf8", "-m", "sphinx", "-q", "-b", "html"]
        sphinx += ["-c", str(source / "docs"), "-d", str(Path(scratch, "doctrees"))]
        sphinx += ["-W", "--keep-going"] if strict else []
        done = subprocess.run(
            [*sphinx, str(source), str(html)], stderr=subprocess.PIPE, encoding="utf-8", check=False
        )
        # Have the warnings name the real files, not their copies.
        sys.stderr.write(re.sub(re.escape(str(source)) + r"[\\/]", "", done.stderr))
        if done.returncode:
            return done.returncode
        write_slides(source / "notebooks", html / "slides")
        write_playground(html)
        if lab:
            write_lab(html, offline=pyodide is not None)
        (html / "index.html").write_text(HOME, encoding="utf-8")
        if output.exists():
            shutil.rmtree(output)
        output.mkdir(parents=True)
        for mark in MARKS:
            (output / mark).touch()
        shutil.copytree(html, output, dirs_exist_ok=True)
    say(f"The site is in {output}. Open index.html, or copy the folder to any web server.")
    if lab:
        say(f'The lab needs a server. To try it: python3 -m http.server -b localhost -d "{output}"')
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="run.py site", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "site", help="default: site")
    parser.add_argument("--strict", action="store_true", help="fail on any warning")
    parser.add_argument(
        "--pyodide",
        type=Path,
        metavar="PATH",
        help="a folder or archive of Pyodide to put in the site, which then needs no other host",
    )
    arguments = parser.parse_args(argv)
    try:
        folder = arguments.folder.resolve()
        return build(ROOT, folder, strict=arguments.strict, pyodide=arguments.pyodide, lab=True)
    except (ValueError, OSError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    sys.exit(main())
