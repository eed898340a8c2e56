"""Adam, in short: gradient descent in which each variable has its own rate (Part II, lesson 13).

It does not check that its answer is a minimum: it makes the steps that you ask for, and stops.
There is no full routine. To check a point, give it to numopt_course.classify.
"""

import numpy as np


def adam_step(g: np.ndarray, m: np.ndarray, s: np.ndarray, k: int, rate: float) -> tuple:
    """Make step number k = 1, 2, ... from the gradient g. Returns the move, and the new m and s."""
    # Step 1. Keep running means of the gradient, and of its square.
    m = 0.9 * m + 0.1 * g
    s = 0.999 * s + 0.001 * g**2

    # Step 2. Both began at 0, so they are too small at first. Correct that.
    mean = m / (1 - 0.9**k)
    mean_square = s / (1 - 0.999**k)

    # Step 3. Divide each slope by its own usual size. The 1e-8 prevents a division by 0.
    move = -rate * mean / (np.sqrt(mean_square) + 1e-8)
    return move, m, s


def adam_short(f, grad, x0: list, rate: float, steps: int) -> np.ndarray:
    """Make so many steps from x0, and return x. The function f is used only for the table."""
    # Each variable has its own m and s.
    x = np.array(x0, dtype=float)
    m, s = np.zeros(len(x)), np.zeros(len(x))

    print("   i            f  longest move")
    for i in range(1, steps + 1):
        # Every step needs one gradient, and the m and s of the step before.
        move, m, s = adam_step(grad(x), m, s, i, rate)
        x = x + move
        print(f"{i:4d} {f(x):12.6f} {max(abs(move)):13.6f}")
    return x


def objective(x: np.ndarray) -> float:
    """The sum of the squares. To solve a problem of your own, change this and its gradient."""
    return x @ x


def gradient(x: np.ndarray) -> np.ndarray:
    """The slope of the objective along each variable."""
    return 2 * x


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # This is the example of Adam in the documentation of the Optax library.
    x = adam_short(objective, gradient, [1, 2, 3], rate=0.003, steps=5)
    print(f"x = {x.round(6)}")
