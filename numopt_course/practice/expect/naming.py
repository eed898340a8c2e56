"""Which of a few options a student's words name."""

import difflib
import os
import re
import unicodedata
from collections.abc import Collection

_ENDINGS = re.compile(r"|s|e|es|d|ed|t|t?ted|t?ing|s{0,2}ions?|ary|aries|um|a|al|ic|ly|i[sz]er")
_FILLERS = {"a", "an", "the", "it", "is", "by", "of", "to", "in", "at", "and", "for", "my"}
#: Words that deny or hedge wherever they stand, and words that deny what follows them.
_DENIALS = {"not", "no", "never", "neither", "nor", "cannot", "none", "false", "unlikely", "or"}
_EXCEPTIONS = {
    "non",
    "hardly",
    "without",
    "except",
    "excluding",
    "but",
    "than",
    "instead",
    "besides",
}
#: Where a remark begins that denies something else, as in "a saddle, not a minimum".
_REMARK = re.compile(r"(?:[,;:(]|\band\b)\s*(?:(?:it|is|does)\s+)*(?:not|never)\s+(?=\w)", re.I)
#: What clears an option of blame if it comes straight after it, as in "the step size is fine".
_CLEARED = re.compile(
    r"(?:size )?(?:is|are|was|were|looks?|seems?) (?:fine|ok|okay|harmless|irrelevant)\b"
)


def _words(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", text[:300]).casefold()
    text = re.sub(r"n['\u2019]t\b|(?<=\bis)nt\b|(?<=\bdoes)nt\b|!=|\u2260", " not ", text)
    words = re.findall(r"[^\W_]+", text)
    # Before another word "a" is the article. Alone, or in a list, it may be an option.
    return words[1:] if re.match(r"\s*a\s+(?!and\b|or\b)\w\w", text) else words


def _same(said: str, word: str) -> bool:
    """Is this the word, perhaps shortened ("tol"), in another form ("expansion") or misspelt?"""
    if said == word:
        return True
    stem = len(os.path.commonprefix([said, word]))
    if said in _FILLERS | _DENIALS or not (said.isalpha() and word.isalpha()):
        return False
    if stem >= 3 and all(_ENDINGS.fullmatch(text[stem:]) for text in (said, word)):
        return True
    if (stem == len(said) and stem in (3, 4)) or said in (word + "size", word + "point"):
        return True
    return stem >= 2 and len(said) >= 5 and difflib.SequenceMatcher(a=said, b=word).ratio() > 0.85


def named(text: str, options: Collection[str]) -> str | None:
    """The one option that the text names. None if it names none or several, or denies it.

    >>> named("a saddle point", ["minimum", "saddle"]), named("not a saddle", ["minimum", "saddle"])
    ('saddle', None)
    """
    if text.strip() in options:
        return text.strip()
    claim, *denied = _REMARK.split(text[:300], maxsplit=1)
    if denied:
        option = named(claim, options)
        return None if named(denied[0], options) == option else option
    said, wording = _words(text), {option: _words(option) for option in options}
    known = {word for words in wording.values() for word in words}
    # Put each word into the options' own spelling, or drop it.
    heard = [{s} if s in known else {word for word in known if _same(s, word)} for s in said]
    found = set().union(*heard)
    needs = {option: set(words) - _FILLERS or set(words) for option, words in wording.items()}
    fits = [option for option in options if "".join(wording[option]) == "".join(said)]
    if not fits and len(said) > 1:  # the last word is cut short, as in "contract in"
        fits = [o for o in options if " ".join(wording[o]).startswith(" ".join(said))]
    if not fits:
        found -= _FILLERS - set().union(*needs.values())
        # Every word heard must belong to the option: a word of any other makes it a list.
        fits = [option for option in options if found and found <= needs[option]]
        fits = [option for option in fits if found == needs[option]] or [
            option
            for option in fits
            if all(match or word in _FILLERS for word, match in zip(said, heard, strict=True))
        ]
    if len(fits) != 1:
        return None
    first = next((i for i, match in enumerate(heard) if match & found), 0)
    against = (_DENIALS & {*said} | _EXCEPTIONS & {*said[:first]}) - {*wording[fits[0]]}
    cleared = any(_CLEARED.match(" ".join(said[i + 1 :])) for i, match in enumerate(heard) if match)
    return None if against or cleared else fits[0]
