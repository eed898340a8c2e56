"""A site's playground/ folder: the page, with its menus and a stored example, and its scripts."""

import json
import shutil
from html import escape
from pathlib import Path
from string import Template

from numopt_course.playground import answer
from numopt_course.playground.presets import PRESETS
from numopt_course.playground.solvers import METHODS, methods_under
from numopt_course.plots import stepping

FILES = Path(__file__).with_name("playground_files")


def _method_boxes() -> str:
    box = '<label><input type="checkbox" name="methods" value="{0}"> {0}</label>'
    return "\n".join(
        f"<fieldset><legend>{heading}</legend>"
        f"{''.join(map(box.format, methods_under(heading)))}</fieldset>"
        for heading in dict.fromkeys(kind.heading for kind in METHODS.values())
    )


def write_playground(site: Path) -> None:
    """Write site/playground. To run a problem, it needs site/python beside it."""
    folder = site / "playground"
    shutil.copytree(FILES, folder)
    shutil.copy(Path(stepping.__file__).with_name("stepper.js"), folder)
    first, *later = answer(next(iter(PRESETS.values())))
    page = Template((FILES / "index.html").read_text(encoding="utf-8")).substitute(
        presets="\n".join(
            f'<option value="{escape(link)}">{escape(title)}</option>'
            for title, link in PRESETS.items()
        ),
        methods=_method_boxes(),
        picture=first["picture"],
        window=escape(json.dumps(first["window"])),
        verdicts=first["verdicts"],
        details="\n".join(piece["details"] for piece in later),
    )
    (folder / "index.html").write_text(page, encoding="utf-8")
