"""Newton-Raphson with numerical derivatives, for n variables: Code 8.3 in short (Section 8.6).

It does not check that its answer is a minimum: it goes to a saddle or a maximum as readily.
The full routine, numopt_course.nrnd_optn, checks that.
"""

import numpy as np

# The difference step is measured relative to x, which fails at x = 0.
# So a variable nearer to 0 than this is treated as having this size.
SMALL = 0.001


def derivatives(f, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Estimate the gradient and the Hessian of f by centred differences (Section 3.4)."""
    # Each variable has its own step: 1% of its size, but at most 0.01.
    n = len(x)
    h = np.minimum(0.01 * np.maximum(abs(x), SMALL), 0.01)

    # Row j of this matrix is a move that changes variable j alone, by h[j].
    moves = np.diag(h)
    gradient, hessian = np.zeros(n), np.zeros((n, n))
    middle = f(x)

    for j in range(n):
        # Along one variable, the formulas are those of Code 8.2.
        left, right = f(x - moves[j]), f(x + moves[j])
        gradient[j] = (right - left) / (2 * h[j])
        hessian[j, j] = (right - 2 * middle + left) / h[j] ** 2

        for k in range(j):
            # A mixed derivative says how the slope along k changes as j moves.
            # So measure that slope twice: a step ahead in j, and a step behind.
            ahead = (f(x + moves[j] + moves[k]) - f(x + moves[j] - moves[k])) / (2 * h[k])
            behind = (f(x - moves[j] + moves[k]) - f(x - moves[j] - moves[k])) / (2 * h[k])

            # The order of j and k makes no difference, so one estimate fills two places.
            hessian[j, k] = (ahead - behind) / (2 * h[j])
            hessian[k, j] = hessian[j, k]

    return gradient, hessian


def columns(x: np.ndarray) -> str:
    """Write the variables side by side, however many there are."""
    text = ""
    for value in x:
        text += f" {value:11.6f}"
    return text


def nrnd_optn_short(f, x0: list, tol: float = 1e-6, maxit: int = 200) -> tuple[np.ndarray, float]:
    """Jump from x0 towards a point of zero gradient, again and again. Returns x and its error."""
    # An array, unlike a list, does arithmetic on all of its variables at once.
    x = np.array(x0, dtype=float)

    # The table has a column for each variable. Its row 0 is the initial guess.
    names = ""
    for j in range(len(x)):
        names += f"x{j + 1}".rjust(12)
    print(f"   i{names}  RMS gradient  RMS step")
    print(f"   0{columns(x)}             -         -")

    for i in range(1, maxit + 1):
        # Step 1. At a minimum all n slopes are zero: n equations in n unknowns.
        # The gradient is their residual, and the Hessian is their Jacobian.
        gradient, hessian = derivatives(f, x)

        # Step 2. After a move deltax, the gradient is about gradient + hessian @ deltax.
        # Solve for the move that makes it zero, and make that move.
        deltax = np.linalg.solve(hessian, -gradient)
        x = x + deltax

        # Step 3. The root of the mean square (RMS) turns n numbers into one size.
        # Report how far from zero the gradient was, and how far we moved.
        residual = np.sqrt(np.mean(gradient**2))
        err = float(np.sqrt(np.mean(deltax**2)))
        print(f"{i:4d}{columns(x)} {residual:13.2e} {err:9.2e}")

        # Step 4. Stop when the move is small. As in Code 8.3, it is not divided by x.
        if err <= tol:
            return x, err

    # Only a loop that never met the tolerance gets this far.
    print(f"Out of iterations: after {maxit}, the error is still above {tol}.")
    return x, err


def objective(x: np.ndarray) -> float:
    """Equation 8.6. To solve a problem of your own, change this and the guess below."""
    # Python counts from 0, so the book's x1 and x2 are x[0] and x[1].
    return (x[0] - 3) ** 2 + (x[1] - 7) ** 2 + x[0] * x[1] ** 2 - x[0] ** 2 * x[1] + 4


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # Example 8.4 starts from (4, 8).
    x, err = nrnd_optn_short(objective, [4, 8])
    print(f"x = {x.round(6)}, f = {objective(x):.6f}, error = {err:.2e}")
