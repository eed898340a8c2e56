"""A mistake in an instructor's own files is reported by file, line and cause."""

import importlib
import sys

import pytest

from numopt_course.practice import bank, catalog, exercise, exercises, pin, solutions

SOURCE = """from numopt_course.practice.authoring import Task, define, expect

@define("1.101", "Twice", kind="model", difficulty="core", minutes=1, points=1)
def twice(draw):
    a = draw.integer("a", 1, 99)
    return Task(
        statement="Double <<a>>.",
        given={"a": a},
        hints=["Add."],
        check=lambda answer: expect.number(answer, 2 * a),
    )
"""


@pytest.fixture
def own(tmp_path, monkeypatch):
    """A bank that holds just own01.py, and its folder of solutions."""
    monkeypatch.setattr(bank, "__path__", [str(tmp_path)])
    monkeypatch.setattr(catalog, "_entries", {})
    monkeypatch.setattr(solutions, "FOLDER", tmp_path)
    monkeypatch.setattr(pin, "FOLDER", tmp_path)
    (tmp_path / "lesson01").mkdir()
    (tmp_path / "own01.py").write_text(SOURCE, encoding="utf-8")
    importlib.invalidate_caches()
    yield tmp_path
    sys.modules.pop(f"{bank.__name__}.own01", None)
    vars(bank).pop("own01", None)


@pytest.mark.parametrize("travels", [False, True])
@pytest.mark.parametrize(
    "old, new, words",
    [
        ("twice(draw):", "twice(draw)", "line 4: SyntaxError"),
        ("import Task", "import Tusk", "line 1: ImportError"),
        ('"model"', '"modle"', "line 3: ValueError.*kind"),
        ("draw.integer", "drow.integer", "line 5: NameError.*drow"),
        ("<<a>>", "<<b>>", "line 7: <<b>> is not in"),
        ("return Task", "Task", "line 3: .*must return a Task"),
        ('["Add."]', '"Add."', "line 6: .*hints must be a list"),
        ("hints=", "hint=", "line 6: TypeError.*hint"),
        ("hints=", 'starter="answer = (", hints=', "line 6: .*starter is not Python"),
    ],
)
def test_a_mistake_in_the_exercise(own, travels, old, new, words):
    source = SOURCE.replace(old, new)
    with pytest.raises(ValueError, match=f"own01.py, {words}"):
        if travels:
            catalog.load_own("own01", source)
        else:
            (own / "own01.py").write_text(source, encoding="utf-8")
        exercise("1.101")


def test_a_mistake_in_the_check(own):
    (own / "own01.py").write_text(SOURCE.replace("2 * a", "2 * b"), encoding="utf-8")
    assert "own01.py, line 10: NameError" in exercise("1.101").check(1).message


@pytest.mark.parametrize(
    "text, words",
    [
        (None, "1.101.md"),
        (b"# 1.101\n\nanswer = 2 * a\n", "1.101.md has no code"),
        (b"# 1.101\n\ncaf\xe9\n", "1.101.md, line 3: this is not UTF-8"),
        (b"```python\nb = 2\n```\n\n```python\nanswer = c\n```\n", "1.101.md, line 6: NameError"),
        (b"# 1.101\n```python\nanswer = (\n```\n", "1.101.md, line 3: SyntaxError"),
        (b"```python\nb = 2\n```\n", "1.101.md: the code for exercise 1.101 never sets answer"),
        (b"```python\nanswer = a\n```\n", "1.101.md fails its own check"),
    ],
)
def test_a_mistake_in_the_solution(own, text, words, monkeypatch, capsys):
    if text:
        (own / "lesson01/1.101.md").write_bytes(text)
    monkeypatch.setattr(sys, "argv", ["pin", "1"])
    with pytest.raises(SystemExit, match="2"):
        pin.main()
    assert words in capsys.readouterr().err


def test_sound_files_are_pinned(own):
    (own / "lesson01/1.101.md").write_text("```python\nanswer = 2 * a\n```\n", encoding="utf-8")
    assert pin.pin(1) == exercises(1) == list(pin.read_pins(1)) == ["1.101"]
