"""Gradient descent, in short: a fixed rate or backtracking, and momentum (Part II, lesson 13).

It does not check that its answer is a minimum: it stops wherever x stops moving, even a saddle.
The full routine, numopt_course.gradient_descent, checks that, and says if the rate is too large.
"""

import numpy as np

# Steps and errors are measured relative to x, which fails at x = 0.
# So a variable nearer to 0 than this is treated as having this size.
SMALL = 0.001


def gradient_at(f, x: np.ndarray) -> np.ndarray:
    """Estimate the slope along each variable by a centred difference."""
    # Row j of this matrix is a move that changes variable j alone, by h[j].
    h = 1e-5 * np.maximum(abs(x), SMALL)
    moves = np.diag(h)
    gradient = np.zeros(len(x))
    for j in range(len(x)):
        gradient[j] = (f(x + moves[j]) - f(x - moves[j])) / (2 * h[j])
    return gradient


def backtrack(f, x: np.ndarray, gradient: np.ndarray, t: float) -> float:
    """Halve the rate t until a step with it lowers f by enough."""
    fx = f(x)
    for _ in range(100):
        # If f kept its slope, it would fall by this much. Here @ is the dot product.
        promised = t * (gradient @ gradient)

        # Armijo's test: accept the rate if f really falls by more than 30% of that.
        if fx - f(x - t * gradient) > 0.3 * promised:
            break
        t = t / 2
    return t


def columns(x: np.ndarray) -> str:
    """Write the variables side by side, however many there are."""
    text = ""
    for value in x:
        text += f" {value:11.6f}"
    return text


def gradient_descent_short(
    f, x0: list, rate=None, momentum: float = 0.0, tol: float = 1e-6, maxit: int = 20000
) -> tuple[np.ndarray, float]:
    """Step downhill from x0, again and again. Returns x and its error."""
    # An array, unlike a list, does arithmetic on all of its variables at once.
    x = np.array(x0, dtype=float)

    # The table has a column for each variable. Its row 0 is the initial guess.
    names = ""
    for j in range(len(x)):
        names += f"x{j + 1}".rjust(12)
    print(f"   i{names}            f      rate  error on x")
    print(f"   0{columns(x)} {f(x):12.6f}         -           -")

    # There is no last move yet. Backtracking will first try 2 * t = 1.
    move = np.zeros(len(x))
    t = 0.5

    for i in range(1, maxit + 1):
        # Step 1. The gradient points straight uphill.
        gradient = gradient_at(f, x)

        # Step 2. Choose this step's rate, t. If none was given, backtrack.
        # Start from twice the last rate, so that the rate can grow as well as shrink.
        if rate is None:
            t = backtrack(f, x, gradient, 2 * t)
        else:
            t = rate

        # Step 3. Move downhill, and add a share of the last move.
        move = momentum * move - t * gradient
        x = x + move

        # Step 4. The error is the root of the mean square of the relative changes in x.
        err = float(np.sqrt(np.mean((move / np.maximum(abs(x), SMALL)) ** 2)))
        print(f"{i:4d}{columns(x)} {f(x):12.6f} {t:9.2e} {err:11.2e}")

        # Stop when x has hardly moved.
        if err <= tol:
            return x, err

    # Only a loop that never met the tolerance gets this far.
    print(f"Out of iterations: after {maxit}, the error is still above {tol}.")
    return x, err


def objective(x: np.ndarray) -> float:
    """A narrow valley. To solve a problem of your own, change this and the call below."""
    # Python counts from 0, so x1 and x2 are x[0] and x[1].
    return 0.1 * x[0] ** 2 + 2 * x[1] ** 2


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # Section 12.6 of "Dive into Deep Learning" makes the first 20 steps of this run.
    x, err = gradient_descent_short(objective, [-5, -2], rate=0.6, momentum=0.5)
    print(f"x = {x.round(6)}, f = {objective(x):.6f}, error = {err:.2e}")
