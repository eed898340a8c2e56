"""Newton-Raphson with numerical derivatives, for one variable: Code 8.2 in short.

It does not check that its answer is a minimum: a maximum attracts it just as much.
The full routine, numopt_course.nrnd_opt1, checks that, and explains a run that fails.
"""

import math

# Steps and errors are measured relative to x, which fails at x = 0.
# So an x nearer to 0 than this is treated as having this size.
SMALL = 0.001


def nrnd_opt1_short(f, x0: float, tol: float = 1e-6, maxit: int = 200) -> tuple[float, float]:
    """Jump from x0 towards a point of zero slope, again and again. Returns x and its error."""
    # At a minimum f' = 0 (equation 8.1), so this is Newton's root finder applied to f'.
    xold = x0
    print("   i        xold    f'(xold)  f''(xold)        xnew     error")

    for i in range(1, maxit + 1):
        # Step 1. Take three values of f, a distance h apart: 1% of x, but at most 0.01.
        h = min(0.01 * max(abs(xold), SMALL), 0.01)
        left, middle, right = f(xold - h), f(xold), f(xold + h)

        # Their centred differences (Section 3.4) estimate f' and f''.
        slope = (right - left) / (2 * h)
        curvature = (right - 2 * middle + left) / h**2

        # Step 2. Near xold, the slope at x is about slope + curvature * (x - xold).
        # Jump to the x where that is zero: the vertex of the parabola through the three.
        xnew = xold - slope / curvature

        # Step 3. The jumps shrink so fast that each is a fair measure of the error.
        err = abs(xnew - xold) / max(abs(xnew), SMALL)
        if i == 1:
            # Code 8.2 sets the first error to 100, so that it always takes two steps.
            err = 100.0
        print(f"{i:4d} {xold:11.6f} {slope:11.6f} {curvature:10.2e} {xnew:11.6f} {err:9.2e}")

        # Step 4. Stop if x has hardly moved. Otherwise start again from the new point.
        if err <= tol:
            return xnew, err
        xold = xnew

    # Only a loop that never met the tolerance gets this far.
    print(f"Out of iterations: after {maxit}, the error is still above {tol}.")
    return xnew, err


def objective(x: float) -> float:
    """Equation 8.2. To solve a problem of your own, change this and the guess below."""
    return math.exp(x) - math.sqrt(x)


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # Example 8.2: its table starts from the guess x = 2.
    x, err = nrnd_opt1_short(objective, 2)
    print(f"x = {x:.6f}, error = {err:.2e}")
