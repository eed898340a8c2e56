"""Which of a few options a student's words name."""

import difflib
import os
import re
import unicodedata
from collections.abc import Collection

_ENDINGS = re.compile(
    r"|s|e|es|d|ed|t|t?ted|t?ing|s{0,2}ions?|ary|aries|um|a|al|ic|ly|able|i[sz]er"
)
_FILLERS = {"a", "an", "the", "it", "is", "by", "of", "to", "in", "at", "and", "for", "my"}
#: Words that deny or hedge wherever they stand, before an option, and after it. "Wrong sign"
#: blames the sign, but "the sign is wrong" may also mean that it is the wrong answer.
_DENIALS = {
    "not", "no", "nope", "never", "neither", "nor", "cannot", "none", "false", "untrue", "unlikely",
    "impossible", "or", "doubt", "doubtful", "enough", "ruled", "excluded",
}  # fmt: skip
_BEFORE = {
    "non", "hardly", "without", "except", "excluding", "but", "than", "instead", "besides",
    "unlike", "out",
}  # fmt: skip
_AFTER = {"wrong", "incorrect", "invalid", "mistake", "mistaken", "rejected", "eliminated"}
#: Where a remark begins that denies something else, as in "a saddle, not a minimum".
_REMARK = re.compile(
    r"(?:[,;:(]|\s-|\b(?:and|so)\b)\s*(?:(?:it|is|does)\s+)*(?:not|never)\s+(?=\w)"
    r"|\b(?:rather than|instead of)\b",
    re.I,
)
#: What clears an option of blame if it comes straight after it, as in "the step size is fine".
_CLEARED = re.compile(
    r"(?:size |term |condition )?(?:holds|(?:is|are|was|were|looks?|seems?) "
    r"(?:fine|ok|okay|good|harmless|irrelevant|satisfied|met|out))\b"
)


def words_of(text: str) -> list[str]:
    """The words of a text, in small letters."""
    text = unicodedata.normalize("NFKC", text[:300]).casefold()
    text = re.sub(r"n['\u2019]t\b|(?<=\bis)nt\b|(?<=\bdoes)nt\b|!=|\u2260", " not ", text)
    text = re.sub(r"\b(wrong|incorrect)\s*[:,]", " not ", text)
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
    text = re.split(r"(?i)\b(?:because|since)\b", text[:300])[0]  # a reason may say anything
    text = re.sub(r"(?i)^\W*not (.+?),? but (.+)", r"\2, not \1", text)
    claim, *denied = _REMARK.split(text, maxsplit=1)
    if denied and (option := named(claim, options)):
        # What is denied must be something else: another option, or that a run converges.
        own, remark = {*words_of(option)}, words_of(denied[0])
        others = {"converge", *(word for one in options if one != option for word in words_of(one))}

        def mentions(words: set[str]) -> bool:
            return any(_same(said, word) for said in remark for word in words - _FILLERS)

        elsewhere = mentions(others - own) or {*remark} <= others - own
        return option if elsewhere and not mentions(own - others | _AFTER) else None
    said, wording = words_of(text), {option: words_of(option) for option in options}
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
    places = [i for i, match in enumerate(heard) if match & found] or [0]
    against = _DENIALS & {*said} | _BEFORE & {*said[: places[0]]} | _AFTER & {*said[places[-1] :]}
    against -= {*wording[fits[0]]}
    cleared = any(_CLEARED.match(" ".join(said[i + 1 :])) for i, match in enumerate(heard) if match)
    return None if against or cleared else fits[0]
