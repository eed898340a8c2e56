"""How time and memory grow with the number of variables, and with the length of a run."""

import os
import subprocess
import sys
import time
import tracemalloc

import numpy as np

from numopt_course import amoeba, conjgrad


def springs(x):
    """A chain of springs, each tied to the ground. Its conditioning does not grow with n."""
    stretch = x[1:] - x[:-1]
    return stretch @ stretch + (x - 1) @ (x - 1) + 0.1 * (x @ x) ** 2 / len(x)


def long_valley(x):
    """The amoeba follows this curved valley for ever, a little at a time."""
    return 1e8 * (x[1] - x[0] ** 2) ** 2 - x[0]


def measure(name, run):
    start = time.process_time()
    result = run()
    seconds = time.process_time() - start
    tracemalloc.start()
    run()
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    cells = [name, result.status, result.nit, result.nfev, result.nprobe]
    print("|", " | ".join(map(str, cells)), f"| {seconds:.2f} | {megabytes:.1f} |", flush=True)


def import_time():
    """Whole processes, interleaved, with bytecode cached. The best of each."""
    best = {"numpy": np.inf, "numopt_course": np.inf}
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    for _ in range(20):
        for name in best:
            code = f"from time import perf_counter as c; t = c(); import {name}; print(c() - t)"
            output = subprocess.check_output([sys.executable, "-c", code], env=environment)
            best[name] = min(best[name], float(output))
    ours, theirs = best["numopt_course"], best["numpy"]
    print(
        f"import: {1e3 * ours:.0f} ms, numpy alone {1e3 * theirs:.0f} ms, ratio {ours / theirs:.2f}"
    )


def main():
    print("| run | status | iterations | evaluations | of them probes | seconds | peak MB |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for n in (100, 1000):
        x0 = np.linspace(2, 3, n)
        measure(f"conjgrad, {n} variables", lambda x0=x0: conjgrad(springs, x0, display="off"))
    for count in (10_000, 100_000):
        options = {"maxit": count, "xtol": 1e-12, "display": "off"}
        measure(f"amoeba, {count} iterations", lambda o=options: amoeba(long_valley, [1, 1], **o))
    print()
    import_time()


if __name__ == "__main__":
    main()
