"""The augmented Lagrangian method, in short: a price and a penalty for each constraint (Part II).

It does not check that its answer is a minimum: it can also stop at a constrained maximum.
The full routine, numopt_course.auglag, checks that, and also takes text, bounds and any units.
"""

import numpy as np


def augmented(x: np.ndarray, setting: list) -> float:
    """The augmented Lagrangian, L. Everything in the setting stays fixed during one round."""
    f, constraints, multipliers, penalty = setting

    # Each constraint adds a price, which is linear in c, and a penalty, which is quadratic.
    c = gaps(constraints, x, multipliers / penalty)
    return float(f(x) - multipliers @ c + penalty / 2 * c @ c)


def gaps(constraints: list, x: np.ndarray, limits: np.ndarray) -> np.ndarray:
    """The value of each constraint: "eq" asks for c(x) = 0, and "ineq" for c(x) >= 0."""
    c = np.zeros(len(constraints))
    for k in range(len(constraints)):
        c[k] = constraints[k]["fun"](x)

        # An inequality with room to spare must not pull x. So beyond a limit, c stays constant.
        if constraints[k]["type"] == "ineq":
            c[k] = min(c[k], limits[k])
    return c


def gradient(x: np.ndarray, setting: list) -> np.ndarray:
    """Estimate L's slope along each variable by a centred difference."""
    slopes = np.zeros(len(x))
    for j in range(len(x)):
        # This move changes variable j alone.
        move = np.zeros(len(x))
        move[j] = 1e-6 * max(abs(x[j]), 1)
        slopes[j] = (augmented(x + move, setting) - augmented(x - move, setting)) / (2 * move[j])
    return slopes


def minimise(x: np.ndarray, setting: list) -> np.ndarray:
    """Minimise L, with no constraints. This is BFGS, but any method of the course would do."""
    # The matrix stands in for the inverse Hessian. At first it points the step straight downhill.
    inverse, slopes = np.eye(len(x)), gradient(x, setting)
    for _ in range(200):
        # Aim at the bottom of the quadratic model. Halve the step until L does not rise.
        step, here = -inverse @ slopes, augmented(x, setting)
        for _ in range(60):
            if augmented(x + step, setting) <= here + 1e-14 * abs(here):
                break
            step = step / 2

        # Take the step, and stop if it was tiny.
        x = x + step
        if max(abs(step)) <= 1e-10 * max(abs(x)) + 1e-14:
            break

        # The change in the gradient shows how L curves. Correct the inverse Hessian to match.
        change = gradient(x, setting) - slopes
        slopes = slopes + change

        # Only a step over which L curves upwards keeps the model a bowl.
        if step @ change > 0:
            turn = np.eye(len(x)) - np.outer(step, change) / (step @ change)
            inverse = turn @ inverse @ turn.T + np.outer(step, step) / (step @ change)
    return x


def columns(values) -> str:
    """Write numbers side by side, however many there are."""
    text = ""
    for value in values:
        # Adding 0.0 turns -0.0 into 0.0.
        text += f" {round(value, 5) + 0.0:10.5f}"
    return text


def auglag_short(
    f, x0: list, constraints: list, penalty: float = 10, tol: float = 1e-6, maxit: int = 50
) -> tuple[np.ndarray, float]:
    """Minimise f from x0, under constraints that are SciPy's dicts. Returns x and its error."""
    # At first, every constraint has a price of zero.
    x, multipliers = np.array(x0, dtype=float), np.zeros(len(constraints))

    # The table has a column for each variable, and one for each multiplier.
    names = ""
    for j in range(len(x)):
        names += f"x{j + 1}".rjust(11)
    for k in range(len(constraints)):
        names += f"lambda{k + 1}".rjust(11)
    print(f"   i{names}     error")

    for i in range(1, maxit + 1):
        # Step 1. Minimise the augmented Lagrangian, starting from the last answer.
        x = minimise(x, [f, constraints, multipliers, penalty])

        # Step 2. Measure how far each constraint is from being met.
        c = gaps(constraints, x, multipliers / penalty)
        err = float(np.linalg.norm(c))

        # Step 3. Where c is negative the price was too low, and where it is positive, too high.
        multipliers = multipliers - penalty * c
        print(f"{i:4d}{columns(x)}{columns(multipliers)} {err:9.6f}")

        # Step 4. Stop when the constraints are met, for then the prices have stopped changing.
        if err <= tol:
            return x, err

    # Only a loop that never met the tolerance gets this far.
    print(f"Out of iterations: after {maxit}, the error is still above {tol}.")
    return x, err


def objective(x: np.ndarray) -> float:
    """Rosenbrock's function. To solve a problem of your own, change this and the lines below."""
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2


def inside_disk(x: np.ndarray) -> float:
    """This is at least 0 where x1**2 + x2**2 <= 1."""
    return 1 - x[0] ** 2 - x[1] ** 2


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # MathWorks' example for fmincon starts from (0, 0).
    x, err = auglag_short(objective, [0, 0], [{"type": "ineq", "fun": inside_disk}])
    print(f"x = {x.round(5)}, f = {objective(x):.5f}, error = {err:.1e}")
