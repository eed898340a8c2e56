"""Time ``numopt fit --plot`` on a million synthetic rows. Target: under 30 s and 1 GB.

Usage: python benchmarks/big_fit.py [--rows N] [--xlsx]
"""

import argparse
import contextlib
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil

SECONDS, MEGABYTES = 30, 1000


def files(folder: Path, rows: int, xlsx: bool) -> Iterator[Path]:
    t = np.linspace(0, 10, rows)
    y = 2.5 * np.exp(-0.7 * t) + 0.3 + np.random.default_rng(0).normal(0, 0.05, rows)
    pairs = list(zip(t.tolist(), y.tolist(), strict=True))
    plain = "time,signal\n" + "".join(f"{a},{b}\n" for a, b in pairs)
    european = "Synthetic decay\r\n\r\ntime;signal;note\r\ns;µV;\r\n" + "".join(
        f"{a:.6f};{b:.6f};ok\r\n".replace(".", ",").replace("-", "−") for a, b in pairs
    )
    for name, text, encoding in [("plain", plain, "utf-8"), ("european", european, "utf-16")]:
        (folder / f"{name}.csv").write_bytes(text.encode(encoding))
        yield folder / f"{name}.csv"
    if xlsx:
        import openpyxl

        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        sheet.append(["time", "signal", "=COUNT(A:A)"])
        for pair in pairs:
            sheet.append(pair)
        book.save(folder / "workbook.xlsx")
        yield folder / "workbook.xlsx"


def measure(path: Path) -> tuple[int, float, float, float]:
    """The command's exit status, seconds, processor seconds and peak MB, sampled every 10 ms."""
    words = ["fit", str(path), "A*exp(-k*x) + c", "A=1", "k=0.1", "c=0", "--plot", f"{path}.png"]
    began, busy, peak = time.perf_counter(), 0.0, 0
    with subprocess.Popen([sys.executable, "-m", "numopt_course", *words]) as child:
        while child.poll() is None:
            with contextlib.suppress(psutil.Error):
                process = psutil.Process(child.pid)
                busy, peak = sum(process.cpu_times()[:2]), max(peak, process.memory_info().rss)
            time.sleep(0.01)
    return child.returncode, time.perf_counter() - began, busy, peak / 1e6


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--xlsx", action="store_true", help="also time a workbook with a formula")
    options, missed = parser.parse_args(), False
    with tempfile.TemporaryDirectory() as folder:
        for path in files(Path(folder), options.rows, options.xlsx):
            status, seconds, busy, megabytes = measure(path)
            met = status == 0 and seconds < SECONDS and megabytes < MEGABYTES
            missed |= not met
            cost = f"{seconds:.1f} s ({busy:.1f} s of processor time), {megabytes:.0f} MB"
            print(f"== {path.name}: {cost}: {'met' if met else 'MISSED'}\n", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
