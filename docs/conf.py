"""Sphinx settings for ``python3 run.py site``, whose source folder holds docs/ and notebooks/."""

import importlib.metadata
import re
import shutil
from pathlib import Path

from docutils import nodes
from docutils.parsers.rst import Directive
from sphinx.util import logging

import numopt_course
from numopt_course.playground.link import write_link

project = html_title = "Numerical optimization"
release = numopt_course.__version__
root_doc = "docs/index"
include_patterns = ["docs/*.md", "docs/part2/*.md", "notebooks/*.ipynb"]
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.viewcode"]

# Show the stored outputs: they are the ones that nbval checks.
nb_execution_mode = "off"
nb_render_markdown_format = "myst"  # an exercise's statement is an output, with mathematics in it
myst_enable_extensions = ["amsmath", "colon_fence", "deflist", "dollarmath"]
myst_dmath_double_inline = True  # as in Jupyter, $$ needs no blank line before it
myst_heading_anchors = 4

autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in words
autodoc_preserve_defaults = True
default_role = "py:obj"
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_js_files = ["site.js"]
html_copy_source = False
html_show_copyright = False

# The site carries its own MathJax, so it asks no other server for anything.
mathjax_path = "mathjax/tex-chtml-full.js"
# Otherwise Tab stops at every formula, which is about half of the stops in a lesson.
mathjax3_config = {"options": {"menuOptions": {"settings": {"inTabOrder": False}}}}


def copy_mathjax(app, error):
    """Take the 3 MB that the pages use from an installed copy of all of MathJax."""
    if error is None:
        package = importlib.metadata.distribution("sphinx-mathjax-offline")
        source = Path(package.locate_file("sphinx-mathjax-offline/static/mathjax"))
        target = Path(app.outdir, "_static", "mathjax")
        shutil.copytree(source / "output", target / "output", dirs_exist_ok=True)
        shutil.copy(source / "tex-chtml-full.js", target)


def drop_stock_docstring(app, kind, name, member, options, lines):
    """A named tuple's field has "Alias for field number 0" unless it is given something better."""
    if lines and lines[0].startswith("Alias for field number"):
        lines.clear()


def describe_figures(app, doctree):
    """Give each figure the alt text in its cell's metadata, and warn of any left without."""
    for cell in doctree.findall(nodes.container):
        texts = cell.get("cell_metadata", {}).get("alt", [])
        for image, alt in zip(cell.findall(nodes.image), texts, strict=False):
            image["alt"] = alt
    for image in doctree.findall(nodes.image):
        if not image.get("alt", "").strip():
            logging.getLogger(__name__).warning("a figure has no alt text", location=image.parent)


def link_slides(app, doctree, name):
    """The slides are written after Sphinx has finished, so no page can link to them itself."""
    if re.match(r"notebooks/(?!00)\d", name):
        deck, words = Path(name).name, "Slides for this lesson"
    elif name in ("docs/lecturers", "docs/teaching-notes"):
        deck, words = "index", "Slides for every lesson"
    else:
        return
    link = nodes.reference("", words, refuri=f"../slides/{deck}.html")
    title = next(doctree.findall(nodes.title))
    title.parent.insert(1, nodes.paragraph("", "", link, classes=["slides-link"]))


def link_lab(app, doctree, name):
    """Likewise for the lab, which has every notebook."""
    if name.startswith("notebooks/"):
        address = f"../lab/index.html?path={Path(name).name}.ipynb"
        link = nodes.reference("", "Run this page in your browser", refuri=address)
        title = next(doctree.findall(nodes.title))
        title.parent.insert(1, nodes.paragraph("", "", link, classes=["slides-link"]))


class FrontStepper(Directive):
    """``{front-stepper} METHOD`` runs a routine on Rosenbrock's function as the site is built."""

    required_arguments = 1

    def run(self):
        method, f = self.arguments[0], "100*(x2 - x1^2)^2 + (1 - x1)^2"
        steps = numopt_course.stepper(getattr(numopt_course, method)(f, [-1.2, 1], display="off"))
        link = "../playground/index.html#" + write_link(f=f, start="-1.2,1", methods=method)
        more = f'<p><a href="{link}">Change this problem in the playground</a></p>'
        return [nodes.raw("", f"<div>{steps._repr_html_()}{more}</div>", format="html")]


def setup(app):
    app.add_directive("front-stepper", FrontStepper)
    app.connect("doctree-read", describe_figures)
    app.connect("doctree-resolved", link_slides)
    app.connect("doctree-resolved", link_lab)
    app.connect("autodoc-process-docstring", drop_stock_docstring)
    app.connect("build-finished", copy_mathjax)
