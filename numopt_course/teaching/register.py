"""Looking students up by anything that the roster calls them."""

import dataclasses
import re
from collections import defaultdict
from urllib.parse import unquote

from ..practice.draw import canonical_id
from .exports import squashed
from .files import file_name
from .roster import Student


def has_word(text: str, word: str) -> re.Match[str] | None:
    return re.search(rf"(?<![^\W_]){re.escape(word)}(?![^\W_])", text) if word in text else None


def _key(text: str) -> str:
    return canonical_id(text).lstrip("#")


def _name_keys(name: str) -> set[str]:
    """A name's letters with the family name at either end, and without its middle names."""
    family, comma, given = name.partition(",")
    words = f"{given} {family}".split() if comma else name.split()
    forms = [words, words[:1] + words[-1:]] if len(words) > 2 else [words]
    return {squashed("".join(form[i:] + form[:i])) for form in forms for i in range(len(form))}


class Register:
    def __init__(self, students: list[Student]) -> None:
        self.students = students
        self._ids = {_key(unquote(file_name("", s.id, "")[1:])): s for s in students}
        self._ids |= {_key(s.id): s for s in students}
        self._aliases: dict[str, list[Student]] = defaultdict(list)
        self._zeroless: dict[str, list[Student]] = defaultdict(list)
        self._names: dict[str, list[Student]] = defaultdict(list)
        self._groups: dict[str, list[Student]] = defaultdict(list)
        for student in students:
            keys = {_key(text) for text in [student.id, *student.aliases]}
            for table, entries in [
                (self._aliases, {_key(alias) for alias in student.aliases}),
                (self._zeroless, {key.lstrip("0") for key in keys if key.isdigit()}),
                (self._names, _name_keys(student.name)),
                (self._groups, {squashed(student.group)}),
            ]:
                for entry in entries - {""}:
                    table[entry].append(student)

    def find(self, text: str) -> Student | None:
        """The one student with this ID; or else this alias, or these digits after some zeros."""
        key = _key(text)
        others = self._aliases.get(key) or self._zeroless.get(key.lstrip("0"), [])
        return self._ids.get(key) or (others[0] if len(others) == 1 else None)

    def accounts(self, key: str) -> list[Student]:
        """Who has this number or user name. A system's own number may be another's ID by chance."""
        return self._aliases.get(_key(key)) or list(filter(None, [self._ids.get(_key(key))]))

    def named(self, text: str) -> list[Student]:
        found = self._names.get(squashed(text), [])
        whole = [s for s in found if len(squashed(s.name)) == len(squashed(text))]
        return whole or found

    def group(self, text: str) -> list[Student]:
        """Moodle may follow a group's name with a member's: "Team A-Student One"."""
        names = [text, *(text[: match.start()] for match in re.finditer("-", text))]
        return next(filter(None, (self._groups.get(squashed(name)) for name in names)), [])

    def mentioned(self, text: str) -> list[Student]:
        """The students whose IDs stand in a longer name, in the order in which they do."""
        text = canonical_id(text)
        # A short ID is more likely a date, a section or a version; so is a number of the system's.
        keys = [*self._ids, *(alias for alias in self._aliases if not alias.isdigit())]
        hits = [
            (m.start(), -len(key), key) for key in keys if key[2:] and (m := has_word(text, key))
        ]
        found, end = {}, 0
        for start, _, key in sorted(hits):
            if start >= end and (student := self.find(key)):
                found[student.id], end = student, start + len(key)
        return list(found.values())


def with_earlier_ids(students: list[Student], earlier: list[Student]) -> list[Student]:
    """A new list of the class, in which the IDs that were handed out before still count."""
    old, new = Register(earlier), Register(students)
    merged = []
    for student in students:
        # Two systems may give the same number to different people, so the names must not clash.
        known = filter(None, map(old.find, [student.id, *student.aliases]))
        same = next((s for s in known if new.named(s.name) in ([], [student])), None)
        namesakes = old.named(student.name)
        is_unique = len(namesakes) == 1 == len(new.named(student.name))
        same = same or old.find(student.id) or (namesakes[0] if is_unique else None)
        more = [same.id, *same.aliases] if same else []
        merged.append(dataclasses.replace(student, aliases=[*student.aliases, *more]))
    return merged
