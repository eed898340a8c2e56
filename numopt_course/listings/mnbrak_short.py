"""Bracketing a minimum by walking downhill, in short (Section 8.4, Example 8.3).

It does not check that f has a value wherever it steps, or notice ground that is level.
The full routine, numopt_course.mnbrak, does both, and never returns a bracket that is not one.
"""

import math

# Strides that grow by this ratio leave the middle point at the golden section of the
# bracket, which is where a golden-section search would like it to be.
GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


def mnbrak_short(f, a: float, b: float, maxit: int = 100) -> tuple[float, float, float]:
    """Walk downhill from the guesses a and b until f rises. Returns ax, bx, cx."""
    # Step 1. Name the two guesses so that the way from a to b is downhill.
    fa, fb = f(a), f(b)
    if fb > fa:
        a, b, fa, fb = b, a, fb, fa
    print("   i          ax          bx          cx       f(ax)       f(bx)       f(cx)")

    for i in range(1, maxit + 1):
        # Step 2. Stride on past b. Each stride is longer than the last, so that even a
        # distant minimum is soon reached.
        c = b + GOLDEN_RATIO * (b - a)
        fc = f(c)
        print(f"{i:4d} {a:11.6f} {b:11.6f} {c:11.6f} {fa:11.6f} {fb:11.6f} {fc:11.6f}")

        # Step 3. High, low, high: f must turn round somewhere between a and c.
        # We may have walked to the left, so put the smaller end first.
        if fc > fb:
            return min(a, c), b, max(a, c)

        # Step 4. Still going down. Forget the oldest point, and keep the other two.
        a, fa = b, fb
        b, fb = c, fc

    # Only a walk on which f never rose gets this far. "Not a number" cannot pass for a bracket.
    print(f"Out of iterations: after {maxit} strides f has not risen, so there is no bracket.")
    return math.nan, math.nan, math.nan


def objective(x: float) -> float:
    """Equation 8.2. To solve a problem of your own, change this and the guesses below."""
    return math.exp(x) - math.sqrt(x)


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # Example 8.3 starts from 0.1 and 0.2.
    ax, bx, cx = mnbrak_short(objective, 0.1, 0.2)
    print(f"ax = {ax:.4f}, bx = {bx:.4f}, cx = {cx:.4f}")
