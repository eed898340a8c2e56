"""``numopt book``: run the published examples and compare them with their printed numbers."""

import argparse

from ..book import Mismatch, examples, part2
from ..book.comparison import check
from ..book.published import Example
from ..book.short_forms import short_form
from ..common.console import say


def _matches(example: Example) -> bool:
    """Show the full routine's run, and compare it and its listing with the published numbers."""
    say(f"{example.title}\n{'=' * len(example.title)}\n>>> {example.call}")
    outcome, matches = example.run("iter"), True
    try:
        say(f"\n{check(example, outcome)}")
    except Mismatch as mismatch:
        say(f"\n{mismatch}")
        matches = False
    if short := short_form(example):
        try:
            agreed, count = len(check(short, short.run("off")).agreed), len(short.figures)
            rest = "; the rest are explained above" if agreed < count else ""
            say(f"{short.title}: {agreed} of its {count} figures agree{rest}.")
        except Mismatch as mismatch:
            say(str(mismatch))
            matches = False
    say()
    return matches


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

    opens_part2 = next((example for example in chosen if example in part2.EXAMPLES), None)
    chosen.sort(key=lambda example: example in part2.EXAMPLES)

    if arguments.list:
        width = max(len(example.name) for example in chosen)
        for example in chosen:
            if example is opens_part2:
                say(f"\n{part2.HEADING}")
            say(f"{example.name:<{width}}  {example.routine:<17}  {example.title}")
        return 0

    failed = 0
    for example in chosen:
        if example is opens_part2:
            rule = "#" * len(part2.HEADING)
            say(f"{rule}\n{part2.HEADING}\n{rule}\n")
        failed += not _matches(example)
    if failed:
        say(f"{failed} of {len(chosen)} examples differ from their published numbers.")
    elif len(chosen) > 1:
        if listings := sum(example.listing is not None for example in chosen):
            say(
                f"{listings} of these were checked in both forms: the full routine and its listing."
            )
        say(f"All {len(chosen)} examples match their published numbers, except as explained.")
    return 1 if failed else 0
