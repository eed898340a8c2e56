"""Draw the README's figure: python -m tools.readme_figure"""

from pathlib import Path

from matplotlib.figure import Figure

from numopt_course import amoeba, conjgrad, coordinate_search, plot
from numopt_course.book import eq_8_7


def main() -> None:
    runs = [routine(eq_8_7, [1, 3], display="off") for routine in (amoeba, conjgrad)]
    runs.append(coordinate_search(eq_8_7, [1, 3], display="off"))
    figure = Figure(figsize=(11, 4.2), layout="constrained")
    paths, rates = figure.subplots(1, 2)
    plot(runs, ax=paths, xlim=(-1, 2), ylim=(2.3, 7.7))
    plot(runs, ax=rates, kind="convergence")
    paths.set_title("Three ways down Equation 8.7, from (1, 3)")
    rates.set_title("How fast each closes in")
    figure.savefig(Path(__file__).resolve().parents[1] / "docs/_static/three-methods.png", dpi=90)


if __name__ == "__main__":
    main()
