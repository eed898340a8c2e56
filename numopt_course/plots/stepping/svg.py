"""Drawing a scene as SVG. Coordinates are whole numbers, and nothing needs an id."""

import html
import math

import numpy as np

from ...common.types import Array
from ..landscape import Limits, levels
from ..scene import Graph, Mark
from ..track import Track
from .outlines import clipped, outlines, simplified
from .windows import ASPECT, View, round_up

WIDTH, HEIGHT = 1240, 730
LEFT, TOP, TALL = 190, 36, 600
WIDE = round(ASPECT * TALL)
#: The most characters for one window's contours; a very rough objective gets fewer levels.
DETAIL = 12_000

# Mid tones of the palette, which show on light and dark pages. The rest takes the text's colour.
BLUE, RED, GREEN = "#2B8AD0", "#E4660A", "#009E73"
_LOOK = {
    "new": f'stroke="{RED}" stroke-width="4"',
    "held": f'stroke="{BLUE}" stroke-width="3"',
    "old": 'stroke="currentColor" stroke-dasharray="3 6"',
    "model": f'stroke="{GREEN}" stroke-width="3.5" stroke-dasharray="13 8"',
    "trail": f'stroke="{RED}" opacity=".5"',
}
_DOT = {
    "new": f'r="9" fill="{RED}"',
    "held": f'r="8" fill="{BLUE}"',
    "old": 'r="8" stroke="currentColor"',
    "model": f'r="6" fill="{GREEN}"',
}
OPEN = (
    f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" fill="none" '
    'stroke-width="2" stroke-linejoin="round" font-family="sans-serif" font-size="22" '
    'text-anchor="middle"'
)


def _pixels(unit: Array) -> Array:
    """Fractions of the window as whole coordinates. Exact halves are common, so 0.5 is avoided."""
    return np.floor(unit * (WIDE, -TALL) + (LEFT, TOP + TALL) + 0.50137).astype(int)


def _path(lines: list[Array], look: str, close: str = "") -> str:
    moves = []
    for line in lines:
        points = simplified(_pixels(line))
        steps = " ".join(map(str, np.diff(points, axis=0).ravel().tolist())).replace(" -", "-")
        moves.append(f"M{points[0, 0]} {points[0, 1]}l{steps or '0 0'}{close}")
    return f'<path d="{"".join(moves)}" {look}/>' if moves else ""


def _text(x: float, y: float, words: str, extra: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}"{extra}>{html.escape(words)}</text>'


def _ticks(limits: Limits, name: str) -> tuple[list[tuple[float, str]], str]:
    """Round values along an axis, with their text, and the axis's title.

    Far zoomed in, the digits that all the values share move into the title.
    """
    low, high = limits
    step = round_up((high - low) / 6.3, (1, 2, 5))
    counts = range(math.ceil(low / step - 0.00137), math.floor(high / step + 0.00137) + 1)
    origin = 0
    if max(abs(counts[0]), abs(counts[-1])) > 20_000:
        origin = min(counts, key=lambda count: len(f"{count * step:.14g}"))
        name += f" {'−' if origin > 0 else '+'} " + f"{abs(origin * step):.14g}".replace("-", "−")
    texts = [f"{(count - origin) * step:.7g}".replace("-", "−") for count in counts]
    return [((c * step - low) / (high - low), t) for c, t in zip(counts, texts, strict=True)], name


def _axes(view: View, xlabel: str, ylabel: str, note: str) -> str:
    (xticks, xlabel), (yticks, ylabel) = _ticks(view.x, xlabel), _ticks(view.y, ylabel)
    lines, texts = f"M{LEFT} {TOP}h{WIDE}v{TALL}h-{WIDE}z", []
    for share, text in xticks:
        x, y = _pixels(np.array([share, 0]))
        lines += f"M{x} {y}v8"
        texts.append(_text(min(x, WIDTH - 7 * len(text)), y + 34, text))
    texts += [_text(LEFT + WIDE / 2, HEIGHT - 20, xlabel)]
    texts += [_text(-TOP - TALL / 2, 30, ylabel, ' transform="rotate(-90)"')]
    texts += ['<g text-anchor="end">', _text(LEFT + WIDE, TOP - 12, note) if note else ""]
    for share, text in yticks:
        x, y = _pixels(np.array([0, share]))
        lines += f"M{x} {y}h-8"
        texts.append(_text(x - 14, y + 8, text))
    return f'<path d="{lines}" stroke="#888"/><g fill="currentColor">{"".join(texts)}</g></g>'


def _contours(track: Track, view: View) -> str:
    rows = max(10, int(48 * track.share**0.5))
    counts = np.array([int(1.5 * rows), rows])
    values = track.f.grid(*(np.linspace(*ends, n) for ends, n in zip(view, counts, strict=True)))

    def region(values: Array, level: float, look: str) -> str:
        loops = [np.vstack([loop, loop[0]]) / (counts - 1) for loop in outlines(values, level)]
        return _path(loops, look, "z")

    heights = track.sign * levels(values, 9, track.sign)
    layers = [region(track.sign * values, level, "") for level in heights]
    while sum(map(len, layers)) > DETAIL:
        layers = layers[1::2]
    look = (
        'fill="#5b93c4" fill-opacity=".055" stroke="#7d93a6" stroke-opacity=".6" stroke-width="1.3"'
    )
    gap = region(1.0 * np.isfinite(values), 0.9, 'fill="#888" fill-opacity=".35"')
    return f'<g fill-rule="evenodd">{gap}<g {look}>{"".join(layers)}</g></g>'


def _limits(track: Track, view: View) -> str:
    """The ground that constraints forbid, and the line on which each equality holds."""
    rows = max(10, int(40 * track.share**0.5)) if track.drawing.limits else 0
    # One more point beyond each edge puts the lines that close each outline out of sight.
    across, up = (np.arange(-1, n + 2) / max(n, 1) for n in (int(1.5 * rows), rows))
    xs, ys = (low + t * (high - low) for t, (low, high) in zip((across, up), view, strict=True))
    parts = []
    for c, is_equality in track.limits_on(xs, ys):
        loops = [np.vstack([loop, loop[0]]) - 1 for loop in outlines(np.nan_to_num(c, nan=-1), 0)]
        loops = [loop / (len(across) - 3, len(up) - 3) for loop in loops]
        if is_equality:
            pieces = [piece for loop in loops for piece in clipped(loop)]
            parts.append(_path(pieces, 'stroke="currentColor" stroke-width="5"'))
        else:
            look = 'fill="#E69F00" fill-opacity=".25" fill-rule="evenodd"'
            parts.append(_path([np.clip(loop, 0, 1) for loop in loops], look, "z"))
    return "".join(parts)


def backdrop(track: Track, view: View, graph: Graph | None, note: str) -> str:
    """The axes, with a graph or else the objective's contours."""
    if graph is None:
        ground = _contours(track, view) + _limits(track, view)
        return ground + _axes(view, track.names[0], track.names[1], note)
    unit = view.unit(graph.points)
    if graph.dots:
        spots = np.unique(_pixels(unit[np.isfinite(unit).all(axis=1)]), axis=0)
        moves = "".join(f"M{x} {y}h0" for x, y in spots)
        line = f'<path d="{moves}" stroke="currentColor" stroke-width="9" stroke-linecap="round"/>'
    else:
        if not graph.whole:
            pole = np.flatnonzero(np.abs(np.diff(np.clip(unit[:, 1], 0, 1))) == 1)
            unit = np.insert(unit, pole + 1, np.nan, axis=0) if track.is_root else unit
        line = _path(clipped(unit), 'stroke="currentColor" stroke-width="3"')
    zero = view.unit(np.array([[view.x[0], 0], [view.x[1], 0]]))
    if track.is_root or graph.ylabel.startswith("slope"):
        line += _path(clipped(zero), 'stroke="#888"')
    return _limits(track, view) + line + _axes(view, graph.xlabel, graph.ylabel, note)


def _labels(named: list[tuple[Array, str]], spots: list[Array]) -> str:
    """Put each name beside its point, where it covers no other. Later names choose first."""
    taken, texts = [(x, y, 8.0, 8.0) for x, y in spots], []
    for (x, y), name in reversed(named):
        half = 6.5 * len(name)
        side = half + 16
        for dx, dy in (
            (0, -27),
            (0, 27),
            (side, 0),
            (-side, 0),
            (side, -25),
            (-side, 25),
            (0, -54),
        ):
            cx, cy = min(max(x + dx, LEFT + half + 4), LEFT + WIDE - half - 4), y + dy
            free = all(abs(cx - a) > half + w or abs(cy - b) > 12 + h for a, b, w, h in taken)
            if free and TOP + 12 < cy < TOP + TALL - 12:
                taken.append((cx, cy, half + 3, 12))
                texts.append(_text(cx, cy + 7, name))
                break
    return f'<g fill="currentColor" font-size="24">{"".join(texts)}</g>'


def _arrowhead(start: Array, tip: Array) -> str:
    along = (tip - start).astype(float)
    if (length := math.hypot(*along)) < 45:
        return ""
    along /= length
    across = np.array([along[1], -along[0]])
    corners = [tip - 28 * along + 9 * across, tip - 9 * along, tip - 28 * along - 9 * across]
    return "M" + " ".join(str(math.floor(v + 0.50137)) for v in np.ravel(corners))


def foreground(view: View, marks: list[Mark]) -> str:
    """A scene's own shapes."""
    parts, named, spots = [], [], []
    for shape, role, points, names in marks:
        unit = view.unit(points)
        seen = ((unit >= 0) & (unit <= 1)).all(axis=1)
        if shape == "band":
            ends = np.clip(np.nan_to_num(np.sort(unit[:, 0])), 0, 1)
            left, right = _pixels(np.column_stack([ends, [0, 0]]))[:, 0]
            fill = f'fill="{BLUE}" opacity="{".2" if role == "held" else ".08"}"'
            parts.append(f'<path d="M{left} {TOP}h{max(right - left, 2)}v{TALL}H{left}z" {fill}/>')
        elif shape == "dots":
            for k in np.flatnonzero(seen).tolist():
                spot = _pixels(unit[k])
                spots.append(spot)
                parts.append(f'<circle cx="{spot[0]}" cy="{spot[1]}" {_DOT[role]}/>')
                named += [(spot, name) for name in names[k : k + 1] if name]
        elif shape == "polygon":
            fill = f' fill="{BLUE}" fill-opacity=".3"' if role == "held" and seen.all() else ""
            parts.append(_path(clipped(np.vstack([unit, unit[0]])), _LOOK[role] + fill))
        else:
            parts.append(_path(clipped(unit), _LOOK[role]))
            if shape == "arrow" and seen.all() and (head := _arrowhead(*_pixels(unit))):
                parts.append(f'<path d="{head}" {_LOOK[role]}/>')
                named += [(_pixels(unit[1]), name) for name in names]
    return "".join(parts) + _labels(named, spots)


def route(view: View, points: Array, colour: str, marker: str, joined: bool = True) -> str:
    """A whole search, with ``marker``, a path about the origin, at each point in the window."""
    unit = view.unit(points)
    line = _path(clipped(unit), 'stroke-width="3.5"') if joined else ""
    spots = _pixels(unit[((unit >= 0) & (unit <= 1)).all(axis=1)]).tolist()
    moves = "".join(dict.fromkeys(f"M{x} {y}{marker}" for x, y in spots))
    return f'<g stroke="{colour}">{line}<path d="{moves}" fill="{colour}"/></g>'


def point_at(view: View, across: float, down: float) -> Array:
    """The point under a place on the whole drawing, given in fractions of its width and height."""
    unit = np.clip([(across * WIDTH - LEFT) / WIDE, 1 - (down * HEIGHT - TOP) / TALL], 0, 1)
    low, high = np.transpose(view)
    return np.asarray(low + unit * (high - low))
