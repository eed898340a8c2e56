"""How many right answers do the exercises' checks reject for their form?

    python benchmarks/answer_forms.py

It checks each answer in answer_forms.txt, and prints the feedback on those that are rejected.
"""

from pathlib import Path

from numopt_course.practice import exercise
from numopt_course.practice.notebooks import IMPORTS
from numopt_course.practice.solutions import answer_from, read_solution

MATLAB = "from numopt_course.matlab import fminsearch, fzero, optimset"


def checked():
    """Each line of the file, with its feedback."""
    for line in Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            id, code = line.split(" ", 1)
            ex = exercise(id, "s208")
            worked = [read_solution(id).code, "solution = answer"] if "solution[" in code else []
            yield line, ex.check(answer_from(ex, IMPORTS, MATLAB, *worked, f"answer = {code}"))


def main():
    results = list(checked())
    rejected = [(line, feedback) for line, feedback in results if not feedback.correct]
    for line, feedback in rejected:
        print(f"{line}\n    {feedback.message}")
    print(f"{len(rejected)} of {len(results)} rejected: {len(rejected) / len(results):.1%}")


if __name__ == "__main__":
    main()
