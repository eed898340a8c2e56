"""Exact derivatives by forward mode, with dual numbers, in short (Part II, lesson 15).

It does not check that f has a derivative at x, but it prints a centred difference beside each.
There is no full routine: for real work, use a library such as JAX or PyTorch.
"""

import math

# A dual number is a pair: (value, slope). So a[0] is the value of a, and a[1] is its slope.
# Each function below does one operation on the values, and its rule of calculus on the slopes.


def constant(c: float) -> tuple:
    """A number that does not depend on x has no slope."""
    return c, 0.0


def add(a: tuple, b: tuple) -> tuple:
    """(a + b)' = a' + b'"""
    return a[0] + b[0], a[1] + b[1]


def subtract(a: tuple, b: tuple) -> tuple:
    """(a - b)' = a' - b'"""
    return a[0] - b[0], a[1] - b[1]


def multiply(a: tuple, b: tuple) -> tuple:
    """The product rule: (a b)' = a' b + a b'"""
    return a[0] * b[0], a[1] * b[0] + a[0] * b[1]


def divide(a: tuple, b: tuple) -> tuple:
    """The quotient rule: (a / b)' = (a' b - a b') / b^2"""
    return a[0] / b[0], (a[1] * b[0] - a[0] * b[1]) / b[0] ** 2


def exp(a: tuple) -> tuple:
    """The chain rule: (exp a)' = exp(a) a'"""
    return math.exp(a[0]), math.exp(a[0]) * a[1]


def log(a: tuple) -> tuple:
    """(ln a)' = a' / a"""
    return math.log(a[0]), a[1] / a[0]


def sin(a: tuple) -> tuple:
    """(sin a)' = cos(a) a'"""
    return math.sin(a[0]), math.cos(a[0]) * a[1]


def seeded(x: list, j: int, shift: float = 0.0) -> list:
    """Turn x into dual numbers, for the slope along variable j. That one is moved by shift."""
    # When variable j changes, it has the slope 1, and the others are constants.
    duals = []
    for value in x:
        duals.append(constant(value))
    duals[j] = (x[j] + shift, 1.0)
    return duals


def forward_mode_short(f, x: list) -> list:
    """Return the gradient of f at x. f takes a list of dual numbers, and returns one."""
    gradient = []
    print("   i            f        slope   difference")

    for j in range(len(x)):
        # Step 1. Give variable j the slope 1, and the others the slope 0.
        duals = seeded(x, j)

        # Step 2. Run f once. Every operation passes on a value and a slope.
        value, slope = f(duals)
        gradient.append(slope)

        # Step 3. Compare with a centred difference, which uses only the values.
        h = 1e-5 * max(abs(x[j]), 0.001)
        ahead, behind = f(seeded(x, j, h)), f(seeded(x, j, -h))
        difference = (ahead[0] - behind[0]) / (2 * h)
        print(f"{j + 1:4d} {value:12.6f} {slope:12.6f} {difference:12.6f}")

    return gradient


def objective(x: list) -> tuple:
    """ln(x1) + x1 x2 - sin(x2). To try a function of your own, change this and the point below."""
    # Python counts from 0, so x1 and x2 are x[0] and x[1].
    return subtract(add(log(x[0]), multiply(x[0], x[1])), sin(x[1]))


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # This is the example in Baydin and others' survey of automatic differentiation.
    gradient = forward_mode_short(objective, [2, 5])
    print(f"gradient = ({gradient[0]:.6f}, {gradient[1]:.6f})")
