"""Pyodide, a web server, and a Chromium tab that may ask no other host for anything."""

import contextlib
import os
import re
from urllib.parse import quote

import pytest

from tests.browser.student import Student
from tools.browser import fetch, runtime
from tools.browser.lab import write_lab
from tools.browser.python_folder import write_python
from tools.browser.serving import served


@pytest.fixture(scope="session")
def pyodide():
    """The fetched runtime's folder. Name it before ``browser``, so that a skip starts nothing."""
    if not (fetch.FOLDER / runtime.LOCK).is_file():
        reason = "Pyodide has not been fetched; get it with: python3 run.py pyodide"
        if os.environ.get("NUMOPT_REQUIRE_PYODIDE"):
            pytest.fail(f"NUMOPT_REQUIRE_PYODIDE is set, but {reason}")
        pytest.skip(reason)
    return fetch.FOLDER


@pytest.fixture(scope="module")
def serve():
    """``serve(folder)`` gives its address, which is not the server's root."""
    with contextlib.ExitStack() as stack:
        yield lambda site: stack.enter_context(served(site.parent)) + quote(site.name) + "/"


@pytest.fixture
def page(pyodide, browser):
    """A tab with empty storage. A request to another host is stopped, and fails the test."""
    context, outside = browser.new_context(), []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    context.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), refuse)
    context.set_default_timeout(300_000)
    yield context.new_page()
    context.close()
    assert not outside


@pytest.fixture(scope="session")
def lab_site(pyodide, tmp_path_factory):
    """The part of the site that the lab needs, with its own Pyodide."""
    site = tmp_path_factory.mktemp("server") / "course"
    write_python(site, pyodide)
    write_lab(site, offline=True)
    return site


@pytest.fixture
def student(lab_site, serve, page):
    return Student(page, serve(lab_site))
