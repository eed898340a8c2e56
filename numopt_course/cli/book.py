"""``numopt book``: run the published examples and compare them with their printed numbers."""

import argparse

from ..book import Mismatch, examples
from ..book.comparison import check
from ..common.console import say


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="numopt book",
        description="Run the worked examples, and compare each with its published numbers.",
    )
    parser.add_argument(
        "which",
        nargs="*",
        metavar="EXAMPLE",
        help="a name such as 8.5, or a routine (default: all)",
    )
    parser.add_argument("--list", action="store_true", help="list the examples, without running")
    arguments = parser.parse_args(argv)
    chosen = [example for which in arguments.which or [None] for example in examples(which)]

    if arguments.list:
        width = max(len(example.name) for example in chosen)
        for example in chosen:
            say(f"{example.name:<{width}}  {example.routine:<17}  {example.title}")
        return 0

    failed = 0
    for example in chosen:
        say(f"{example.title}\n{'=' * len(example.title)}\n>>> {example.call}")
        outcome = example.run("iter")
        try:
            say(f"\n{check(example, outcome)}\n")
        except Mismatch as mismatch:
            say(f"\n{mismatch}\n")
            failed += 1
    if failed:
        say(f"{failed} of {len(chosen)} examples differ from their published numbers.")
    elif len(chosen) > 1:
        say(f"All {len(chosen)} examples match their published numbers, except as explained.")
    return 1 if failed else 0
