"""The amoeba, in short: Nelder and Mead's downhill simplex (Section 8.7, Example 8.5).

It does not check that its answer is a minimum: a simplex can also flatten and shrink on a slope.
The full routine, numopt_course.amoeba, checks that, and starts again if it finds lower ground.
"""

import numpy as np

# The error is measured relative to x, which fails at x = 0.
# So a variable nearer to 0 than this is treated as having this size.
SMALL = 0.001


def crawl(f, points: np.ndarray, values: np.ndarray) -> None:
    """Make one move, by changing points and values. Row 0 is the best, and row -1 the worst."""
    # The way down probably leads from the worst vertex through the mean of the others.
    centroid = np.mean(points[:-1], axis=0)

    # Step 1. Reflect: try the mirror image of the worst vertex, and keep it if it is lower.
    trial = centroid - (points[-1] - centroid)
    value = f(trial)
    if value < values[-1]:
        points[-1], values[-1] = trial, value

        # Step 2. Expand: if that is as good as the best vertex, try twice as far out.
        if value <= values[0]:
            trial = centroid + 2 * (points[-1] - centroid)
            value = f(trial)
            # If this try fails, we still have the reflected point.
            if value < values[-1]:
                points[-1], values[-1] = trial, value
            return

    # If this vertex is no longer the worst, the move has done its job.
    if values[-1] < values[-2]:
        return

    # Step 3. Contract: the valley floor is probably between this vertex and the others.
    trial = centroid + 0.5 * (points[-1] - centroid)
    value = f(trial)
    if value < values[-1]:
        points[-1], values[-1] = trial, value
        return

    # Step 4. Shrink: nothing on that line helped. Pull every vertex halfway to the best.
    for k in range(1, len(points)):
        points[k] = (points[k] + points[0]) / 2
        values[k] = f(points[k])


def columns(x: np.ndarray) -> str:
    """Write the variables side by side, however many there are."""
    text = ""
    for value in x:
        text += f" {value:12.8f}"
    return text


def amoeba_short(
    f, x0: list, xtol: float = 1e-6, ftol: float = 1e-6, maxit: int = 5000
) -> tuple[np.ndarray, float]:
    """Crawl downhill from x0 until the simplex is tiny. Returns x and its error."""
    # A simplex in n variables has n + 1 vertices: for two variables, a triangle.
    # Each vertex is a row of points. They all begin as copies of x0.
    n = len(x0)
    points = np.array([x0] * (n + 1), dtype=float)

    # As in Example 8.5, every vertex but the first then has one variable enlarged by 1%.
    for j in range(n):
        points[j + 1, j] += 0.01 * points[0, j]
        # 1% of 0 is no step at all, and would leave the simplex flat.
        if abs(points[0, j]) < SMALL:
            points[j + 1, j] = points[0, j] + 0.01

    # The method only ever compares values of f. It needs no derivatives.
    values = np.zeros(n + 1)
    for k in range(n + 1):
        values[k] = f(points[k])
    f_start = min(values)

    # The table has a column for each variable.
    names = ""
    for j in range(n):
        names += f"x{j + 1}".rjust(13)
    print(f"   i{names}            f  error on x  error on f")

    for i in range(1, maxit + 1):
        # Put the vertices in order, best first. "stable" leaves equal ones as they were.
        order = np.argsort(values, kind="stable")
        points, values = points[order], values[order]
        best, worst = points[0], points[-1]

        # The error on x compares the worst vertex with the best, relative to their mean
        # size. The root of the mean square turns the n differences into one number.
        size_x = np.maximum((abs(worst) + abs(best)) / 2, SMALL)
        err = float(np.sqrt(np.mean(((worst - best) / size_x) ** 2)))

        # The error on f does the same for their values. In case f ends at 0, its size
        # never counts as less than a millionth of the descent so far.
        size_f = max((abs(values[-1]) + abs(values[0])) / 2, 1e-6 * (f_start - values[0]))
        err_f = (values[-1] - values[0]) / size_f
        print(f"{i:4d}{columns(best)} {values[0]:12.6f} {err:11.2e} {err_f:11.2e}")

        # Stop when the vertices agree in both x and f. Otherwise make a move.
        if err <= xtol and err_f <= ftol:
            return best, err
        crawl(f, points, values)

    # Only a loop that never met the tolerances gets this far.
    print(f"Out of iterations: after {maxit}, the simplex has still not closed up.")
    return best, err


def objective(x: np.ndarray) -> float:
    """Equation 8.7. To solve a problem of your own, change this and the guess below."""
    # Python counts from 0, so the book's x1 and x2 are x[0] and x[1].
    return (x[0] - 3) ** 2 + (x[1] - 7) ** 2 + x[0] ** 2 * x[1] ** 2 + 4


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # Example 8.5 starts from (1, 3).
    x, err = amoeba_short(objective, [1, 3])
    print(f"x = {x.round(6)}, f = {objective(x):.6f}, error = {err:.2e}")
