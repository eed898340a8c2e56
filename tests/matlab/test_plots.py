"""PlotFcns: the figure's data, and how it is shown in a script and in a notebook."""

import subprocess
import sys
from unittest.mock import Mock

import matplotlib.pyplot as plt
import nbclient
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from numopt_course.book.manuals import onehump
from numopt_course.matlab import fminbnd, fminsearch, fzero, humps, live, optimplotfval


@pytest.fixture(autouse=True)
def no_screen():
    plt.switch_backend("agg")
    plt.close("all")
    yield
    plt.close("all")


def test_the_three_predefined_plots():
    names = ["optimplotx", optimplotfval, "optimplotfunccount"]
    x, fval, _, output = fminsearch(onehump, [2, 1], {"PlotFcns": names})
    point, values, counts = output.figure.axes
    assert plt.get_fignums() == [output.figure.number]
    assert [bar.get_height() for bar in point.patches] == x.tolist()
    assert [bar.get_center()[0] for bar in point.patches] == pytest.approx([1, 2])
    assert -0.8 < point.get_ylim()[0] < x[0] and point.get_ylim()[1] < 0.1
    assert values.lines[0].get_xydata().tolist() == [[row[0], row[2]] for row in output.table]
    assert values.get_ylim()[0] < fval and values.get_xlim()[1] > output.iterations
    assert counts.lines[0].get_ydata().cumsum().tolist() == output.table.column("Func-count")
    assert [
        (axes.get_title(), axes.get_xlabel(), axes.get_ylabel()) for axes in plt.gcf().axes
    ] == [
        ("Current point", "Variable number", "Value"),
        ("Current function value: -0.405237", "Iteration", "Function value"),
        (f"Total function evaluations: {output.funcCount}", "Iteration", "Function evaluations"),
    ]


def test_a_students_plot_function_has_its_own_panel_and_can_stop_the_run():
    def path(x, values, state):
        if state == "iter":
            plt.plot(x, values.fval, "k.")
        return values.iteration == 2

    mine = plt.figure()
    plots = [path, "optimplotx", "optimplotfval", "optimplotfunccount"]
    _, _, exitflag, output = fzero(humps, [-1, 1], {"PlotFcns": plots})
    assert exitflag == -1 and len(output.figure.axes[0].lines) == 3
    assert output.figure.axes[3].get_subplotspec().get_geometry() == (2, 2, 3, 3)
    assert plt.gcf() is mine and not mine.axes


def test_an_output_function_that_draws_keeps_its_own_figure():
    options = {"OutputFcn": lambda x, *_: plt.plot(x, 0, "k."), "PlotFcns": optimplotfval}
    figure = fminbnd(humps, 0.3, 1, options).output.figure
    assert len(figure.axes[0].lines) == 1 and plt.gcf() is not figure


def test_plots_survive_a_failed_search():
    plots = ["optimplotx", "optimplotfval", "optimplotfunccount"]
    _, _, exitflag, output = fzero("sqrt(x) + 1", 1, {"PlotFcns": plots})
    assert exitflag < 0
    output.figure.canvas.draw()


def test_closing_the_window_does_not_end_the_run():
    close = lambda x, values, state: values.iteration == 2 and plt.close("all")
    _, _, exitflag, output = fminbnd(humps, 0.3, 1, {"OutputFcn": close, "PlotFcns": optimplotfval})
    assert exitflag == 1 and len(output.figure.axes[0].lines[0].get_xdata()) == 2
    assert plt.get_fignums() == []


def test_a_window_is_shown_once_and_redrawn_no_faster_than_the_pause(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(live, "monotonic", lambda: now[0])
    window = live.LiveFigure("fzero", [print])
    canvas = window.figure.canvas
    canvas.required_interactive_framework = "tk"
    window.figure.show, canvas.draw_idle, canvas.flush_events = Mock(), Mock(), Mock()
    for now[0], redraws in ((0.0, 1), (0.2, 1), (0.3, 2), (0.4, 2)):
        window.call(lambda function: False)
        assert canvas.draw_idle.call_count == redraws
    window.close()
    assert (window.figure.show.call_count, canvas.flush_events.call_count) == (1, 3)


def test_a_notebook_keeps_one_picture_and_later_plots_still_show():
    cells = [
        "from numopt_course.matlab import *\nr = fminbnd(humps, 0.3, 1, {'PlotFcns': optimplotx})",
        "import matplotlib.pyplot as plt\nlines = plt.plot([1, 2])",
    ]
    messages = []

    class Client(nbclient.NotebookClient):
        def process_message(self, message, *arguments):
            messages.append(message["msg_type"])
            return super().process_message(message, *arguments)

    notebook = new_notebook(cells=[new_code_cell(cell) for cell in cells])
    Client(notebook, timeout=120).execute()
    (progress,), (later,) = (
        [output.data for output in cell.outputs if "data" in output] for cell in notebook.cells
    )
    assert progress["text/plain"] == "<Progress of fminbnd>"
    assert progress["image/png"].startswith("iVBOR") and "image/png" in later
    assert "update_display_data" in messages


def test_solving_does_not_load_matplotlib():
    code = (
        "import sys; from numopt_course.matlab import *; fzero(humps, 1.2, {'OutputFcn': print});"
        "sys.exit('matplotlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
