"""Getting rows of cells out of a text file, each with its line number."""

import codecs
import csv
import itertools
import re
from collections.abc import Container, Iterator

from .cells import is_number
from .times import is_time
from .units import UNITS, unit_of

Row = tuple[int, list[str]]

#: How many lines at the top of a file are studied to find its layout.
SAMPLE = 2000
#: A line for people, unless it begins with one of a spreadsheet's error values.
COMMENT = re.compile(r"\s*(?:#(?![A-Z/0]+[!?]|N/?[AV]\b|##+\s*[,;\t])|%(?!\s*[,;\t])|//|```)")

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WORD = re.compile(r'"([^"]*)"(?![^ \t])|([^ \t]+)')


def decode(raw: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text of a file, in whichever encoding it was saved."""
    marked = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None)
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if not marked and abs(even - odd) > len(raw[:2000]) / 8:
        marked = "utf-16-le" if odd > even else "utf-16-be"
    chosen = encoding or marked
    try:
        text = raw.decode(chosen or "utf-8")
    except LookupError:
        raise ValueError(f"There is no encoding {encoding!r}. Try utf-8 or cp1252.") from None
    except UnicodeError:
        if chosen:
            raise ValueError(f"It is not valid {chosen} text. Save it again as CSV.") from None
        # Digits are the same in every Windows code page; only accents and symbols differ.
        text = raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
        notes.append("Read as Western European Windows text. If names look wrong, set encoding.")
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        if len(re.findall("[\x01-\x08\x0e-\x1f]", text[:4000])) > 3 or not re.search(
            "[\r\n]", text
        ):
            raise ValueError("It is not a text file or a workbook. Save it as CSV.")
        # Instruments pad lines of words with NULs. Among numbers, one may have replaced a digit.
        text = (
            re.sub(r"(?m)^([^\0\r\n]*[^\W\deE]{2}[^\0\r\n]*)\0+(?=[\r\n])", r"\1", text[:100_000])
            + text[100_000:]
        )
        text = text.replace("\0", "\ufffd")
    return text


def words(line: str) -> list[str]:
    """Split at runs of spaces, keeping quoted text whole."""
    return [quoted or bare for quoted, bare in _WORD.findall(line.strip())]


def _trial_split(line: str, delimiter: str) -> list[str]:
    if delimiter != " ":
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    # A comma that is not inside a number shows that spaces are not the separator.
    return [] if re.search(r"[^0-9],|,[^0-9]", line) else words(line)


def _spaced_rows(lines: list[str], skip: Container[int]) -> Iterator[Row]:
    """Split at spaces; but wider gaps divide a heading such as "Elapsed time   Cell voltage"."""
    last = next((line for line in reversed(lines[:SAMPLE]) if line.strip()), "")
    width = len(words(last))
    for number, line in enumerate(lines, 1):
        cells = words(line)
        if len(cells) > width and not is_number(cells[0]) and not is_number(cells[-1]):
            phrases = re.split(r"\t\s*| \s+", line.strip())
            cells = phrases if len(phrases) == width else cells
        if number not in skip:
            yield number, cells


def _is_value(cell: str) -> bool:
    unit = unit_of(cell.strip())
    return is_number(cell) or is_time(cell.strip()) or bool(unit and UNITS.fullmatch(unit))


def _tabs_are_regular(lines: list[str]) -> bool:
    """Do the rows and the line above them have as many tabs each? Tabs that pad do not."""
    rows = [
        i for i, line in enumerate(lines) if all(map(_is_value, filter(None, line.split("\t"))))
    ]
    rows = [i for i in rows if "\t" in lines[i]]
    heading = [lines[i - 1] for i in rows[:1] if i and "\t" in lines[i - 1]]
    is_labelled = bool(heading) or rows[:1] == [0]
    counts = {line.count("\t") for line in [*heading, *(lines[i] for i in rows)]}
    if not (is_labelled and len(counts) == 1 and 2 * len(rows) > len(lines)):
        return False
    # A gap in the headings above a value shows that the tabs only line things up.
    names = heading[0].split("\t") if heading else []
    gaps = [j for j, name in enumerate(names) if j and not name]
    return not any(lines[i].split("\t")[j] for j in gaps for i in rows)


def _find_delimiter(sample: list[str]) -> str:
    """The separator that turns the most lines into several cells with numbers among them."""
    lines, reach, purity = sample[-200:], {}, {}
    for delimiter in "\t;|, ":
        split = [_trial_split(line, delimiter) for line in lines]
        is_value = is_number if delimiter == " " else _is_value
        shares = [sum(map(is_value, cells)) / len(cells) for cells in split if len(cells) > 1]
        reach[delimiter], purity[delimiter] = sum(map(bool, shares)), sum(shares)
    # Commas and spaces also occur inside cells, so the other separators have the first say.
    for delimiter in "\t;|":
        padding = delimiter == "\t" and purity[delimiter] < max(purity[";"], purity[" "])
        padding = padding and not _tabs_are_regular(sample)
        if reach[delimiter] > max(reach.values()) / 2 and not padding:
            if delimiter == "\t" and sum(",\t" in line for line in lines) > len(lines) / 2:
                return ","
            return delimiter
    if not any(reach.values()):  # one column, or no numbers at all
        return next((d for d in "\t;," if lines and d in lines[-1]), ",")
    return " " if purity[" "] > purity[","] else ","


def text_rows(
    text: str, delimiter: str | None, skip: Container[int], comments: bool = True
) -> tuple[str, Iterator[Row]]:
    """A text's separator, and its rows. In a comment, a quotation mark has no meaning."""
    lines = re.split("\r\n|\r|\n", text) if "\r" in text else text.split("\n")
    if declared := re.fullmatch(r'"?sep=([^"])"?\s*', lines[0]):  # a hint that Excel reads
        delimiter, lines[0] = delimiter or declared[1], ""
    if not delimiter:
        kept = (line[:2000] for i, line in enumerate(lines, 1) if i not in skip and line.strip())
        sample = [line for line in itertools.islice(kept, SAMPLE) if not COMMENT.match(line)]
        delimiter = _find_delimiter(sample)
    if delimiter == " ":
        return " ", _spaced_rows(lines, skip)
    return delimiter, _csv_rows(lines, delimiter, skip, comments)


def _csv_rows(
    lines: list[str], delimiter: str, skip: Container[int], comments: bool
) -> Iterator[Row]:
    def prepared(number: int, line: str) -> str:
        if number in skip:
            return "\n"
        if '"' in line:
            line = line.replace('"', "") if comments and COMMENT.match(line) else line
            line = re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', line)
        return line + "\n"

    # Without strict, a stray quote would swallow the rows after it.
    source = itertools.starmap(prepared, enumerate(lines, 1))
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise ValueError(
            f"Line {number} has a quotation mark that is misplaced or never closed, or a cell of "
            "enormous length. Correct it, or skip that line."
        ) from None
