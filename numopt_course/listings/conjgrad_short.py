"""The conjugate gradient method, in short (Section 8.7, Example 8.6).

It does not check that its answer is a minimum: it stops wherever x stops moving, even a saddle.
The full routine, numopt_course.conjgrad, checks that, and copes with variables in any units.
"""

import numpy as np

# The two numbers of a golden-section search (Section 8.4): strides grow by the first,
# and a bracket is cut at the second.
GOLDEN_RATIO = (1 + 5**0.5) / 2
GOLDEN_SECTION = 0.381966

# Steps and errors are measured relative to x, which fails at x = 0.
# So a variable nearer to 0 than this is treated as having this size.
SMALL = 0.001


def gradient_at(f, x: np.ndarray) -> np.ndarray:
    """Estimate the slope along each variable by a centred difference (Section 3.4)."""
    # The slopes must be right very near the minimum, so the steps are far below Code 8.3's 1%.
    h = 1e-5 * np.maximum(abs(x), SMALL)

    # Row j of this matrix is a move that changes variable j alone, by h[j].
    moves = np.diag(h)
    gradient = np.zeros(len(x))
    for j in range(len(x)):
        gradient[j] = (f(x + moves[j]) - f(x - moves[j])) / (2 * h[j])
    return gradient


def line_minimum(f, x: np.ndarray, direction: np.ndarray) -> float:
    """Find the t for which f(x + t * direction) is lowest: a problem in one variable."""
    # First trap it, as mnbrak does. Name t = 0 and 1 so that from a to t is downhill.
    a, t = 0.0, 1.0
    if f(x + direction) > f(x):
        a, t = 1.0, 0.0
    ft = f(x + t * direction)

    for _ in range(150):
        # Stride on, further each time, until f stops falling.
        b = t + GOLDEN_RATIO * (t - a)
        fb = f(x + b * direction)
        if fb >= ft:
            break
        # Still going down. Forget the oldest point.
        a, t, ft = t, b, fb

    # Then close in on it by golden section. t is the lowest point so far.
    for _ in range(200):
        # Name the ends so that b is the further one from t.
        if abs(a - t) > abs(b - t):
            a, b = b, a

        # Stop when t is known to six digits. The 1e-9 lets us stop if the answer is t = 0.
        if abs(b - t) <= 2e-6 * max(abs(t), 1e-9):
            break

        # Try a point in the larger part of the bracket.
        u = t + GOLDEN_SECTION * (b - t)
        fu = f(x + u * direction)

        # The lower of t and u is the new t, and the other becomes an end.
        if fu < ft:
            a, t, ft = t, u, fu
        else:
            b = u
    return t


def columns(x: np.ndarray) -> str:
    """Write the variables side by side, however many there are."""
    text = ""
    for value in x:
        text += f" {value:11.6f}"
    return text


def conjgrad_short(f, x0: list, tol: float = 1e-6, maxit: int = 1000) -> tuple[np.ndarray, float]:
    """Search along one line after another, starting at x0. Returns x and its error."""
    # An array, unlike a list, does arithmetic on all of its variables at once.
    x = np.array(x0, dtype=float)

    # The table has a column for each variable.
    names = ""
    for j in range(len(x)):
        names += f"x{j + 1}".rjust(12)

    # Row 0 is the initial guess. It has no error yet, and Example 8.6 prints 100.
    print(f"   i{names}            f  error on x")
    print(f"   0{columns(x)} {f(x):12.6f} {100:11.2e}")

    # The gradient points straight uphill, so the first direction is its opposite.
    gradient = gradient_at(f, x)
    direction = -gradient

    for i in range(1, maxit + 1):
        # Step 1. Move to the lowest point along the direction.
        move = line_minimum(f, x, direction) * direction
        x = x + move

        # Step 2. The error is the root of the mean square of the relative changes in x.
        err = float(np.sqrt(np.mean((move / np.maximum(abs(x), SMALL)) ** 2)))
        print(f"{i:4d}{columns(x)} {f(x):12.6f} {err:11.2e}")

        # Stop when x has hardly moved.
        if err <= tol:
            return x, err

        # Step 3. Find the way downhill from the new point.
        old = gradient
        gradient = gradient_at(f, x)

        # Step 4. Going straight down would undo part of the last line's work, and zigzag.
        # Keeping a share beta of the last direction prevents that. This is Polak and
        # Ribiere's formula for beta, in which @ is the dot product.
        beta = gradient @ (gradient - old) / (old @ old)
        direction = -gradient + beta * direction

    # Only a loop that never met the tolerance gets this far.
    print(f"Out of iterations: after {maxit}, the error is still above {tol}.")
    return x, err


def objective(x: np.ndarray) -> float:
    """Equation 8.7. To solve a problem of your own, change this and the guess below."""
    # Python counts from 0, so the book's x1 and x2 are x[0] and x[1].
    return (x[0] - 3) ** 2 + (x[1] - 7) ** 2 + x[0] ** 2 * x[1] ** 2 + 4


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # The table of Example 8.6 starts from (1, 2).
    x, err = conjgrad_short(objective, [1, 2])
    print(f"x = {x.round(6)}, f = {objective(x):.6f}, error = {err:.2e}")
