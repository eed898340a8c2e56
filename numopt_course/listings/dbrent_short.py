"""Brent's method with derivatives, in short (Section 8.4, Example 8.3).

It does not check that ax, bx, cx trap a minimum: if they do not, it may just move to one end.
The full routine, numopt_course.dbrent, checks the bracket first and the answer afterwards.
"""

import math

# The step and the tolerance are relative to x, which fails at x = 0.
# So an x nearer to 0 than this is treated as having this size.
SMALL = 0.001


def slope_at(f, x: float) -> float:
    """Estimate f'(x) by a centred difference (Section 3.4)."""
    # The slope must be right very near the minimum, so the step is far below Code 8.1's 1%.
    h = 1e-5 * max(abs(x), SMALL)
    return (f(x + h) - f(x - h)) / (2 * h)


def dbrent_short(
    f, ax: float, bx: float, cx: float, tol: float = 1e-6, secant: bool = True, maxit: int = 500
) -> tuple[float, float]:
    """Shrink the bracket ax, bx, cx, guided by the slope. Returns x and its error."""
    # a and b are the ends. x is the best point so far, w the second best, v the previous w,
    # and u the latest. At first, all four are the one point that we have inside the bracket.
    a, b = min(ax, cx), max(ax, cx)
    x = w = v = u = bx

    # For x and w we keep the slope as well as the value.
    fx = fw = f(x)
    slope_x = slope_w = slope_at(f, x)

    # We remember the sizes of the last two moves, to see whether the moves are shrinking.
    last = before_last = 0.0
    step = "start"
    print("   i            a            b            x         f(x)     error  step")

    # Example 8.3 counts the start as dbrent's first iteration.
    for i in range(1, maxit + 1):
        # The minimum cannot be further from x than the further end is.
        err = max(x - a, b - x)
        print(f"{i:4d} {a:12.7f} {b:12.7f} {x:12.7f} {fx:12.7f} {err:9.2e}  {step}")

        # Stop when both ends are within two tolerances, or when the iterations run out.
        shortest = tol * max(abs(x), SMALL)
        if err <= 2 * shortest:
            break
        if i == maxit:
            print(f"Out of iterations: after {maxit}, the bracket is still too wide.")
            break

        # Step 1. The slope at x says on which side the minimum lies: the downhill side.
        downhill, uphill = b - x, a - x
        if slope_x >= 0:
            downhill, uphill = a - x, b - x

        # Step 2. We want f' = 0 (equation 8.1). Draw a line, the secant, through the
        # slopes at x and w, and find the move to its zero. A level line has none.
        move = math.inf
        if secant and slope_x != slope_w:
            move = (w - x) * slope_x / (slope_x - slope_w)

        # Step 3. Choose one of three moves.
        if abs(downhill) <= 2 * shortest:
            # The downhill side is closed already. A short step should close the other.
            step = "closing"
            move = math.copysign(shortest, uphill)
        elif 0 <= move / downhill < 1 and abs(move) < before_last / 2:
            # Trust the secant: it stays in the downhill side, and the moves are shrinking.
            # A move too short to change f is lengthened.
            step, before_last = "secant", last
            move = math.copysign(max(abs(move), shortest), downhill)
        else:
            # Otherwise halve the downhill side: slow, but sure.
            step, before_last = "bisection", abs(downhill)
            move = downhill / 2

        # Step 4. Make the move, and evaluate f there.
        last = abs(move)
        u = x + move
        fu = f(u)

        # Step 5. The higher of x and u becomes the end on its own side of the lower one.
        # Values decide this, not slopes, so a poor slope cannot lose the minimum.
        if fu < fx:
            if u > x:
                a = x
            else:
                b = x
            # u is the new best point, so the others each move down one place.
            v, w, fw, slope_w = w, x, fx, slope_x
            x, fx, slope_x = u, fu, slope_at(f, u)
        else:
            # x is still the best point, and u closes in on it.
            if u > x:
                b = u
            else:
                a = u
            # u may yet be good enough for the next secant, as its w.
            if fu <= fw or w == x:
                v, w, fw, slope_w = w, u, fu, slope_at(f, u)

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

    # The book's 20 iterations are those of bisection alone. The error that it prints,
    # 4.05e-8, is not reproduced: it does not say how that was measured.
    print("Bisection alone, as in Example 8.3:")
    dbrent_short(objective, ax, bx, cx, secant=False)

    # The real method needs far fewer.
    print("\nThe whole method, with its secants:")
    dbrent_short(objective, ax, bx, cx)
