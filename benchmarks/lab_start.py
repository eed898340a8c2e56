"""What a first visit to the lab downloads, and how long its first result takes.

Usage: python benchmarks/lab_start.py SITE      (built with --pyodide, so that all of it is counted)
"""

import gzip
import os
import shutil
import sys
import time
from pathlib import Path
from urllib.parse import unquote, urlsplit

from playwright.sync_api import sync_playwright

from tools.browser.serving import served


def main(site):
    asked = set()
    with served(site) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        context = browser.new_context()
        context.on("request", lambda request: asked.add(unquote(urlsplit(request.url).path)))
        page = context.new_page()
        page.set_default_timeout(300_000)
        start = time.monotonic()
        page.goto(f"{address}lab/index.html")
        page.get_by_text("Python (Pyodide) |").wait_for()
        print(f"the notebook is open after {time.monotonic() - start:.0f} s")
        page.locator(".jp-CodeCell .cm-content").first.click()
        page.keyboard.press("Shift+Enter")
        page.locator(".jp-OutputArea img").wait_for(state="attached")
        print(f"its first figure is there after {time.monotonic() - start:.0f} s")
    files = [path.read_bytes() for name in asked if (path := site / name[1:]).is_file()]
    plain, packed = sum(map(len, files)), sum(len(gzip.compress(data, 6)) for data in files)
    print(f"{len(files)} files, {plain / 1e6:.1f} MB, or {packed / 1e6:.1f} MB with gzip")
    print(f"load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
