"""The quasi-Newton method of Broyden, Fletcher, Goldfarb and Shanno, in short (Lesson 14).

It does not check that its answer is a minimum: it stops wherever x stops moving, even a saddle.
The full routine, numopt_course.bfgs, checks that, and copes with variables in any units.
"""

import numpy as np

# Steps and errors are measured relative to x, which fails at x = 0.
# So a variable nearer to 0 than this is treated as having this size.
SMALL = 0.001


def gradient_at(f, x: np.ndarray) -> np.ndarray:
    """Estimate the slope along each variable by a centred difference."""
    h = 1e-5 * np.maximum(abs(x), SMALL)

    # Row j of this matrix is a move that changes variable j alone, by h[j].
    moves = np.diag(h)
    gradient = np.zeros(len(x))
    for j in range(len(x)):
        gradient[j] = (f(x + moves[j]) - f(x - moves[j])) / (2 * h[j])
    return gradient


def wolfe_step(f, x: np.ndarray, direction: np.ndarray, slope: float) -> float:
    """Find a t that is neither too long nor too short. slope is that of f along the line."""
    # A good t lies between short and long. The full step, t = 1, is usually good enough.
    short, t, long = 0.0, 1.0, np.inf
    fx = f(x)

    for _ in range(60):
        # Too long: f has not fallen by even a small part of what the slope promised.
        # Written with "not", this also refuses a point where f is NaN.
        if not f(x + t * direction) <= fx + 1e-4 * t * slope:
            long = t
        # Too short: the line is still nearly as steep as it was.
        elif gradient_at(f, x + t * direction) @ direction < 0.9 * slope:
            short = t
        else:
            return t

        # Go further until some step is too long. After that, bisect.
        if long == np.inf:
            t = 4 * t
        else:
            t = (short + long) / 2
    return short


def corrected(M: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The BFGS formula: change M so that M @ y = s, and keep it positive definite."""
    # np.outer(s, y) is the matrix with s[j] * y[k] in row j and column k. A.T is A's transpose.
    A = np.eye(len(s)) - np.outer(s, y) / (s @ y)
    return A @ M @ A.T + np.outer(s, s) / (s @ y)


def columns(x: np.ndarray) -> str:
    """Write the variables side by side, however many there are."""
    text = ""
    for value in x:
        text += f" {value:11.6f}"
    return text


def bfgs_short(f, x0: list, tol: float = 1e-6, maxit: int = 1000) -> tuple[np.ndarray, float]:
    """Take Newton-like steps from x0, learning the curvature on the way. Returns x, its error."""
    # An array, unlike a list, does arithmetic on all of its variables at once.
    x = np.array(x0, dtype=float)

    # The table has a column for each variable. Row 0 is the initial guess.
    names = ""
    for j in range(len(x)):
        names += f"x{j + 1}".rjust(12)
    print(f"   i{names}            f         t  error on x")
    print(f"   0{columns(x)} {f(x):12.6f}         -           -")

    # M stands in for the inverse of the Hessian. We know nothing yet, so it is the identity.
    M = np.eye(len(x))
    gradient = gradient_at(f, x)

    for i in range(1, maxit + 1):
        # Step 1. Aim at the bottom of the quadratic model, as Newton's method does.
        direction = -M @ gradient

        # Step 2. Go all the way if that meets Wolfe's conditions; if not, find a t that does.
        t = wolfe_step(f, x, direction, gradient @ direction)
        s = t * direction
        x = x + s

        # Step 3. The error is the root of the mean square of the relative changes in x.
        err = float(np.sqrt(np.mean((s / np.maximum(abs(x), SMALL)) ** 2)))
        print(f"{i:4d}{columns(x)} {f(x):12.6f} {t:9.3g} {err:11.2e}")

        # Stop when x has hardly moved.
        if err <= tol:
            return x, err

        # Step 4. The step s changed the gradient by y. Correct M, so that it agrees with this.
        old = gradient
        gradient = gradient_at(f, x)
        y = gradient - old
        M = corrected(M, s, y)

    # Only a loop that never met the tolerance gets this far.
    print(f"Out of iterations: after {maxit}, the error is still above {tol}.")
    return x, err


def objective(x: np.ndarray) -> float:
    """MathWorks' example for fminunc. For a problem of your own, change this and the guess."""
    # Python counts from 0, so x1 and x2 are x[0] and x[1].
    return np.exp(x[0]) * (4 * x[0] ** 2 + 2 * x[1] ** 2 + 4 * x[0] * x[1] + 2 * x[1] + 1)


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # The published run starts from (-1, 1).
    x, err = bfgs_short(objective, [-1, 1])
    print(f"x = {x.round(6)}, f = {objective(x):.6f}, error = {err:.2e}")
