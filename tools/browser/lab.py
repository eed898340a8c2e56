"""A site's lab/ folder: JupyterLite, set up to run the Python in the site's python/ folder."""

import importlib.metadata
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from numopt_course.cli.lab import START
from tools.browser.lab_files import lab_files
from tools.browser.python_folder import save, wheel

KERNEL = "@jupyterlite/pyodide-kernel-extension"
#: Pure Python that Pyodide lacks, packed from the installed copies: for the kernel, and for .xlsx.
EXTRA = ("comm", "openpyxl", "et_xmlfile")
SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 2},
    "@jupyterlab/apputils-extension:themes": {"adaptive-theme": True},
}
#: In place of JupyterLite's front page, which drops "?path=". It must keep the empty settings.
HOME = f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Numerical optimization: the lab</title>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<script id="jupyter-config-data" type="application/json">{{}}</script>
<p>The lab needs JavaScript and a web server. If you opened this page as a file, run
<code>python3 -m http.server -b localhost</code> in the site's folder, and go to
<code>http://localhost:8000</code>. <a href="../docs/browser.html">More about the lab</a>
<script>
if (location.protocol != "file:") {{
  document.body.hidden = true;
  location.replace("lab/index.html" + (location.search || "?path={START}"));
}}
</script></html>
"""


def repacked(name: str) -> tuple[str, bytes]:
    """An installed package as a wheel, with its licence."""
    installed = importlib.metadata.distribution(name)
    paths = [path for path in installed.files or [] if path.suffix != ".pyc"]
    files = {str(path): path.read_binary() for path in paths if path.name != "RECORD"}
    return wheel(name, installed.version, files)


def configuration(*, offline: bool) -> dict[str, Any]:
    kernel = {"pyodideUrl": "./python.mjs", "disablePyPIFallback": offline}
    data = {
        "appName": "Numerical optimization",
        "exposeAppInBrowser": True,  # for lab_phone.mjs and the tests
        "litePluginSettings": {f"{KERNEL}:kernel": kernel},
        "settingsOverrides": SETTINGS,
    }
    return {"jupyter-lite-schema-version": 0, "jupyter-config-data": data}


def write_lab(site: Path, *, offline: bool = False) -> None:
    """Write site/lab. If ``offline``, %pip does not look for packages on PyPI."""
    lab = site.resolve() / "lab"
    # Name the one extension, or JupyterLite would take all that are installed, even nbgrader's.
    extension = Path(sys.prefix, "share", "jupyter", "labextensions", KERNEL)
    options = {"apps": ["lab"], "no_sourcemaps": True, "no_unused_shared_packages": True}
    options |= {"ignore_sys_prefix": True, "federated_extensions": [str(extension)]}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        inputs = {f"files/{name}": data for name, data in lab_files().items()} | {
            "jupyter-lite.json": json.dumps(configuration(offline=offline)).encode(),
            "jupyter_lite_config.json": json.dumps({"LiteBuildConfig": options}).encode(),
        }
        for name, data in inputs.items():
            Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
            Path(scratch, name).write_bytes(data)
        done = subprocess.run(
            [sys.executable, "-P", "-m", "jupyterlite_core", "build", f"--output-dir={lab}"],
            cwd=scratch,
            env={**os.environ, "PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
    if done.returncode:
        raise ValueError(f"JupyterLite could not be built:\n{done.stdout[-2000:]}{done.stderr}")
    wheels = [f"wheels/{save(lab / 'wheels', *repacked(name))}" for name in EXTRA]
    (lab / "wheels.json").write_text(json.dumps(wheels), encoding="utf-8")
    for name in ("python.mjs", "phone.mjs"):
        shutil.copyfile(Path(__file__).with_name(f"lab_{name}"), lab / name)
    page = lab / "lab" / "index.html"
    script = b'<script type="module" src="../phone.mjs"></script>'
    page.write_bytes(page.read_bytes().replace(b"</body>", script + b"</body>"))
    (lab / "index.html").write_text(HOME, encoding="utf-8")
