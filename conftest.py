"""Run the lessons under nbval exactly as tools/notebooks.py saves them, and find a browser."""

import os
import shutil
import tempfile
from pathlib import Path

import matplotlib
import pytest
from nbval.kernel import RunningKernel

from tools.notebooks import CELL_SECONDS, SANITIZE, kernel_environment

SCRATCH = pytest.StashKey[Path]()
#: These start whole classes of kernels, or build the site. They run if named, or with ``-m slow``.
SLOW = (
    "tests/browser/",
    "tests/teaching/test_class.py",
    "tests/teaching/test_handing_out.py",
    "tests/teaching/test_run_all.py",
    "tests/teaching/test_term.py",
    "tests/tools/test_site",
)


def execute_with_history(self, cell_input, allow_stdin=None):
    """nbval keeps no history, which is where IPython looks for a closing semicolon."""
    return self.kc.execute(cell_input, allow_stdin=allow_stdin, stop_on_error=False)


def pytest_addoption(parser):
    parser.addoption("--every-lesson", action="store_true", help="run them all in the browser too")


def pytest_configure(config):
    matplotlib.use("Agg")  # no test opens a window, on any system
    RunningKernel.execute_cell_input = execute_with_history
    # Set here, because a path in pyproject.toml would hold only in the project's top folder.
    config.option.nbval_sanitize_with = str(SANITIZE)
    config.option.nbval_cell_timeout = CELL_SECONDS
    scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    config.add_cleanup(scratch.cleanup)
    config.stash[SCRATCH] = Path(scratch.name)
    config.addinivalue_line("markers", "slow: left out unless a path or -m is given")
    if not config.option.file_or_dir and not config.option.markexpr:
        config.option.markexpr = "not slow"


def pytest_terminal_summary(terminalreporter, config):
    if config.option.markexpr == "not slow":
        terminalreporter.write_line(
            "Left out, since they take minutes: the tests of the lab, the site and whole classes.\n"
            "To run them: python3 run.py pyodide (once), then python3 run.py test -m slow"
        )


def pytest_itemcollected(item):
    if item.nodeid.startswith(SLOW):
        item.add_marker("slow")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    """A lesson's kernel starts while its first cell is set up."""
    if item.path.suffix != ".ipynb":
        return (yield)
    item.output_timeout = 60  # nbval's 5 s can pass on a busy machine
    with pytest.MonkeyPatch.context() as patch:
        for name, value in kernel_environment(item.config.stash[SCRATCH]).items():
            patch.setenv(name, value)
        return (yield)


def unavailable(reason):
    if os.environ.get("NUMOPT_REQUIRE_BROWSER"):
        pytest.fail(f"NUMOPT_REQUIRE_BROWSER is set, but {reason}")
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium. NUMOPT_REQUIRE_BROWSER makes a missing one a failure."""
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        unavailable("Playwright is not installed")
    with sync_playwright() as playwright:
        names = ("chromium", "chromium-browser", "google-chrome")
        # None stands for Playwright's own copy.
        for path in [*filter(None, map(shutil.which, names)), None]:
            try:
                chromium = playwright.chromium.launch(executable_path=path)
                break
            except Error:
                continue
        else:
            unavailable("no Chromium would start; get one with: playwright install chromium")
        yield chromium
        chromium.close()
