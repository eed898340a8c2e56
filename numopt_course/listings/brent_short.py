"""Brent's method, in short: golden section made fast by parabolas (Section 8.4, Example 8.3).

It does not check that ax, bx, cx trap a minimum: if they do not, it may just move to one end.
The full routine, numopt_course.brent, checks the bracket first and the answer afterwards.
"""

import math

# Cutting at this fraction, (3 - sqrt(5)) / 2, keeps the bracket's proportions as it shrinks.
GOLDEN_SECTION = 0.381966

# The tolerance is relative to x, which fails at x = 0.
# So an x nearer to 0 than this is treated as having this size.
SMALL = 0.001


def to_vertex(x: float, w: float, v: float, fx: float, fw: float, fv: float) -> float:
    """The move from x to the bottom of the parabola through three points, or infinity."""
    # It takes three different points to fix a parabola.
    if x == w or x == v or w == v:
        return math.inf

    # At a distance t from x the parabola is fx + p*t + q*t**2. So a chord from x has
    # the slope p + q*t, and the chords to w and to v are enough to find p and q.
    chord_w = (fw - fx) / (w - x)
    chord_v = (fv - fx) / (v - x)
    q = (chord_w - chord_v) / (w - v)
    p = chord_w - q * (w - x)

    # Only a parabola that opens upwards has a bottom. There its slope, p + 2*q*t, is zero.
    if q <= 0:
        return math.inf
    return -p / (2 * q)


def brent_short(
    f, ax: float, bx: float, cx: float, tol: float = 1e-6, parabolic: bool = True, maxit: int = 500
) -> tuple[float, float]:
    """Shrink the bracket ax, bx, cx around its lowest point. Returns x and its error."""
    # a and b are the ends. x is the best point so far, w the second best, v the previous w,
    # and u the latest. At first, all four are the one point that we have inside the bracket.
    a, b = min(ax, cx), max(ax, cx)
    x = w = v = u = bx
    fx = fw = fv = f(x)

    # We remember the sizes of the last two moves, to see whether the moves are shrinking.
    last = before_last = 0.0
    step = "start"
    print("   i            a            b            x         f(x)     error  step")

    for i in range(maxit + 1):
        # The book's error is the distance from x to the middle of the bracket.
        middle = (a + b) / 2
        err = abs(x - middle)
        print(f"{i:4d} {a:12.7f} {b:12.7f} {x:12.7f} {fx:12.7f} {err:9.2e}  {step}")

        # Step 1. Find the larger part of the bracket. Its sign says which side of x it is on.
        larger_part = b - x
        if x >= middle:
            larger_part = a - x

        # Stop when even that part is within two tolerances, or when the iterations run out.
        shortest = tol * max(abs(x), SMALL)
        if abs(larger_part) <= 2 * shortest:
            break
        if i == maxit:
            print(f"Out of iterations: after {maxit}, the bracket is still too wide.")
            break

        # Step 2. Trust the parabola only if its bottom is inside the bracket, and the move
        # is under half of the one before last. Moves that do not shrink make no progress.
        move = to_vertex(x, w, v, fx, fw, fv)
        shrinking = abs(move) < before_last / 2 and before_last > shortest
        if parabolic and a < x + move < b and shrinking:
            step, before_last = "parabolic", last
            # Right beside an end there is nothing new to learn. Test the larger part instead.
            if min(x + move - a, b - x - move) < 2 * shortest:
                move = math.copysign(shortest, larger_part)
        else:
            # Step 3. Otherwise cut the larger part at its golden section: slow, but sure.
            # All of that part counts as a move, so that the next parabola has room.
            step, before_last = "golden", abs(larger_part)
            move = GOLDEN_SECTION * larger_part
        last = abs(move)

        # A parabola can ask for a move too short to change f. Lengthen it, keeping its sign.
        if parabolic and abs(move) < shortest:
            move = math.copysign(shortest, move)

        # Step 4. Evaluate f: just once in each iteration.
        u = x + move
        fu = f(u)

        # Step 5. The higher of x and u becomes the end on its own side of the lower one.
        if fu <= fx:
            if u > x:
                a = x
            else:
                b = x
            # u is the new best point, so the others each move down one place.
            v, w, x = w, x, u
            fv, fw, fx = fw, fx, fu
        else:
            # x is still the best point, and u closes in on it.
            if u > x:
                b = u
            else:
                a = u
            # u may yet be good enough for the next parabola, as its w or its v.
            if fu <= fw or w == x:
                v, fv, w, fw = w, fw, u, fu
            elif fu <= fv or v == x or v == w:
                v, fv = u, fu

    # Example 8.3 ends with this report. All six points should now be nearly the same.
    for name, point in [("a", a), ("b", b), ("x", x), ("w", w), ("v", v), ("u", u)]:
        print(f"{name} = {point:.2e}  f({name}) = {f(point):.2e}")
    print(f"error = {err:.2e}  iter = {i}  ANSWER = {x:.6e}")
    return x, err


def objective(x: float) -> float:
    """Equation 8.2. To solve a problem of your own, change this and the bracket below."""
    return math.exp(x) - math.sqrt(x)


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # The bracket of Example 8.3, as mnbrak_short finds it. f must be lowest at bx.
    ax, bx, cx = 0.1, 0.2, 0.3618033988749895

    # The book's 28 iterations are those of golden section alone.
    print("Golden section alone, as in Example 8.3:")
    brent_short(objective, ax, bx, cx, parabolic=False)

    # The real method needs far fewer.
    print("\nBrent's method, with its parabolas:")
    brent_short(objective, ax, bx, cx)
