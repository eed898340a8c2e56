"""Bisection on the slope, for one variable: Code 8.1 in short (Section 8.2).

It does not check that xn and xp trap a minimum, or that its answer is one.
The full routine, numopt_course.bisect_opt1, checks both.
"""

import math

# Steps and errors are measured relative to x, which fails at x = 0.
# So an x nearer to 0 than this is treated as having this size.
SMALL = 0.001


def slope_at(f, x: float, size: float) -> float:
    """Estimate f'(x) by a centred difference (Section 3.4)."""
    # The step is 1% of the size of x, but never more than 0.01.
    h = min(0.01 * max(abs(size), SMALL), 0.01)
    return (f(x + h) - f(x - h)) / (2 * h)


def bisect_opt1_short(
    f, xn: float, xp: float, tol: float = 1e-6, maxit: int = 200
) -> tuple[float, float]:
    """Halve the bracket from xn to xp until it is narrow. Returns x and its error."""
    # At a minimum f' = 0 (equation 8.1), so we look for a root of the slope.
    # The slope must be negative at xn and positive at xp: hence their names.
    slope_n = slope_at(f, xn, xn)
    slope_p = slope_at(f, xp, xp)
    print("   i          xn          xp     f'(xn)     f'(xp)     error")

    for i in range(1, maxit + 1):
        # Step 1. Measure the slope halfway along. Code 8.1 sizes its step by xp.
        x = (xn + xp) / 2
        slope = slope_at(f, x, xp)

        # Step 2. The midpoint replaces the end whose slope has the same sign.
        # The slope still crosses zero between the ends, and they are half as far apart.
        if slope > 0:
            xp, slope_p = x, slope
        else:
            xn, slope_n = x, slope

        # Step 3. The root is somewhere in the bracket, so the width limits the error.
        err = abs(xp - xn) / max(abs(xp), SMALL)
        print(f"{i:4d} {xn:11.6f} {xp:11.6f} {slope_n:10.2e} {slope_p:10.2e} {err:9.2e}")

        # Step 4. Stop when the error, relative to x, is small enough.
        if err <= tol:
            return x, err

    # Only a loop that never met the tolerance gets this far.
    print(f"Out of iterations: after {maxit}, the error is still above {tol}.")
    return x, err


def objective(x: float) -> float:
    """Equation 8.2. To solve a problem of your own, change this and the bracket below."""
    return math.exp(x) - math.sqrt(x)


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # Example 8.1: f slopes down at 0.1 and up at 1.
    x, err = bisect_opt1_short(objective, 0.1, 1)
    print(f"x = {x:.6f}, error = {err:.2e}")
