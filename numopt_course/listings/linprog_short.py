"""The simplex method, in short: minimise c @ x, where A_ub @ x <= b_ub and no x is negative.

It does not check that its start, x = 0, is feasible: no number in b_ub may be negative.
The full routine, numopt_course.linprog, finds a feasible start first, and cannot cycle.
"""

import numpy as np

# Rounding leaves tiny numbers where there should be zeros. Anything below this counts as 0.
TINY = 1e-9


def pivot(tableau: np.ndarray, row: int, column: int) -> None:
    """Solve one equation for one variable, and remove that variable from all the others."""
    tableau[row] = tableau[row] / tableau[row, column]
    for other in range(len(tableau)):
        # Subtract the multiple of the pivot's row that leaves 0 in the pivot's column.
        if other != row:
            tableau[other] = tableau[other] - tableau[other, column] * tableau[row]


def columns(numbers: np.ndarray) -> str:
    """Write the numbers side by side, however many there are."""
    text = ""
    for value in numbers:
        # Adding 0.0 turns -0.0 into 0.0.
        text += f" {round(value, 6) + 0.0:11.6f}"
    return text


def linprog_short(c: list, A_ub: list, b_ub: list, maxit: int = 200) -> tuple[np.ndarray, float]:
    """Walk from x = 0 to the best vertex. Returns x, and the most by which it breaks a limit."""
    # The tableau has a row for each constraint, and the costs in its last row.
    # Its columns are the n variables, the m slacks, and the values.
    m, n = len(b_ub), len(c)
    tableau = np.zeros((m + 1, n + m + 1))
    tableau[:m] = np.column_stack([A_ub, np.eye(m), b_ub])
    tableau[m, :n] = c

    # basis[row] is the variable that this row is solved for. At x = 0 these are the slacks.
    basis = np.arange(n, n + m)

    # Name the columns x1, x2, ..., s1, s2, ... The table's heading needs the first n names.
    names, heading = [], "   i"
    for j in range(n):
        names.append(f"x{j + 1}")
        heading += names[j].rjust(12)
    for j in range(m):
        names.append(f"s{j + 1}")
    print(f"{heading}           f  enters  leaves")

    # Row 0 of the table is the start, where no variable has entered or left.
    enters, leaves = "-", "-"
    for i in range(maxit + 1):
        # Read off the vertex: each basic variable has its row's value, and the others are 0.
        point = np.zeros(n + m)
        point[basis] = tableau[:m, -1]
        x = point[:n]
        print(f"{i:4d}{columns(np.append(x, x @ c))}  {enters:6}  {leaves}")

        # A variable or a slack below 0 is a broken limit.
        err = max(0.0, -float(np.min(point)))

        # Step 1. The variable with the most negative reduced cost enters.
        # If none is negative, no edge leads down, and we have finished.
        costs = tableau[m, :-1]
        column = int(np.argmin(costs))
        if costs[column] > -TINY:
            return x, err

        # Step 2. The ratio test: how far can it rise before each basic variable falls to 0?
        ratios = np.full(m, np.inf)
        for row in range(m):
            if tableau[row, column] > TINY:
                ratios[row] = tableau[row, -1] / tableau[row, column]

        # If no row stops it, f falls for ever.
        if np.min(ratios) == np.inf:
            print(f"Unbounded: {names[column]} can rise for ever.")
            return x, np.inf

        # The row with the least ratio leaves. In a tie, the variable with the lowest index does.
        tied = np.flatnonzero(ratios <= np.min(ratios) + TINY)
        row = int(tied[np.argmin(basis[tied])])
        enters, leaves = names[column], names[basis[row]]

        # Step 3. Pivot: solve that row for the entering variable.
        pivot(tableau, row, column)
        basis[row] = column

    # Only a walk that never finished gets this far.
    print(f"Out of iterations: after {maxit} pivots, a reduced cost is still negative.")
    return x, err


def objective(x: np.ndarray) -> float:
    """The value of the example below. To solve a problem of your own, change c, A and b."""
    return float(x @ c)


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # Minimise -x1 - 2 x2, where -2 x1 + x2 <= 2, -x1 + 2 x2 <= 7 and x1 <= 3.
    c, A, b = [-1, -2], [[-2, 1], [-1, 2], [1, 0]], [2, 7, 3]
    x, err = linprog_short(c, A, b)
    print(f"x = {x.round(6)}, f = {objective(x):.6f}, error = {err:.2e}")
