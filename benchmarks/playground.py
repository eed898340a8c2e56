"""The download, and the time to a first result, of the front page and the playground.

    python3 run.py site --pyodide .pyodide
    python benchmarks/playground.py site

Each visit is in a new Chromium profile, over loopback, so the times leave out the network.
"""

import gzip
import shutil
import statistics
import sys
import time
from pathlib import Path
from urllib.parse import unquote, urlsplit

from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tools.browser.serving import served

VISITS = 5
PLAYGROUND = "playground/index.html#f=(x-1)^2+10*(y-x^2)^2&start=-1,1&methods=bfgs"
#: For each page, what to wait for, in order.
STAGES = {
    "docs/index.html": {"the stepper works": ".numopt-controls input"},
    PLAYGROUND: {
        "the stored example works": ".numopt-controls input",
        "the link's verdict": "#verdicts:has-text('at x = (1, 1)')",
        "its stepper and table": "#status:has-text('Done.')",
    },
}


def visit(browser, url, stages):
    """The seconds until each stage, and the files that were asked for."""
    with browser.new_context() as context:
        files, seconds = set(), []
        context.on("request", lambda request: files.add(request.url))
        page, start = context.new_page(), time.perf_counter()
        page.goto(url, wait_until="commit")
        for selector in stages.values():
            page.locator(selector).first.wait_for(timeout=120_000)
            seconds.append(time.perf_counter() - start)
        page.wait_for_load_state("networkidle")
    return seconds, files


def main(site):
    with served(site) as root, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for address, stages in STAGES.items():
            visits = [visit(browser, root + address, stages) for _ in range(VISITS)]
            urls = [url for url in visits[0][1] if url.startswith("http")]
            if not all(url.startswith(root) for url in urls):
                sys.exit("This site asks another host for Pyodide. Build it with --pyodide.")
            files = [(site / unquote(urlsplit(url).path[1:])).read_bytes() for url in urls]
            plain, packed = sum(map(len, files)), sum(len(gzip.compress(one)) for one in files)
            print(f"{address}: {plain / 1e6:.2f} MB, or {packed / 1e6:.2f} MB with gzip")
            for k, stage in enumerate(stages):
                times = [seconds[k] for seconds, _ in visits]
                middle = statistics.median(times)
                print(f"  {stage}: {middle:.1f} s ({min(times):.1f} to {max(times):.1f})")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
