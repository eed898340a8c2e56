"""The Levenberg-Marquardt method: Newton's idea, specialised to a sum of squares.

**The idea.** Near the parameters p, a step d changes the model by about J d, where the Jacobian
J holds the model's slopes: a row for each point and a column for each parameter. The residuals
r become r - J d, and making those small is a *linear* least-squares problem. Its solution is
the Gauss-Newton step: superb near the answer, and wild far from it. So we charge for distance,
and minimise

    |r - J d|**2 + damping * |D d|**2

where D puts the parameters on a common scale. Little damping gives the Gauss-Newton step; much
gives a short step downhill. The damping falls while steps do as predicted, and rises when not.

**Rate.** Quadratic if the model fits the data exactly. Otherwise linear, and the faster the
smaller the residuals are.

**When it fails.** It finds the nearest minimum, which need not be the best: a frequency or a
peak's position has to start close. It can also push a parameter to where it has no effect, as
a very large k has none in exp(-k*x), and then nothing shows the way back.

**Beyond the book.** The chapter does not cover it. The rule for the damping is Nielsen's.
"""

import numpy as np

from ..common.types import Array, Display
from ..core.result import Result
from ..core.run import Run
from ..core.table import Column
from .linear import Linear
from .messages import explain
from .problem import Problem, length
from .projection import straighten
from .verdict import examine, is_near

#: Stop when a step could remove no more than this fraction of the residuals' length.
TOLERANCE = 1e-7
#: After this many iterations, and every so many, try a short cut.
PATIENCE = 200
FIRST_DAMPING, LEAST_DAMPING, MOST_DAMPING = 0.1, 1e-30, 1e30


def descend(
    problem: Problem, p: Array, local: Linear, scales: Array, damping: float
) -> tuple[Array, float, float] | None:
    """Find a lower point. Returns it, the damping used and the gain; or None if there is none."""
    n = len(p)
    while damping < MOST_DAMPING:
        # Step 2. Solve the damped linear problem. R and z are J and r, boiled down to n rows.
        # The charge for distance is n more equations, each asking one part of the step to be 0.
        matrix = np.vstack([local.R / scales, np.sqrt(damping) * np.eye(n)])
        wanted = np.concatenate([local.z, np.zeros(n)])
        step = np.linalg.lstsq(matrix, wanted, rcond=None)[0] / scales
        trial = np.clip(p + step * ~local.held, problem.low, problem.high)
        if np.array_equal(trial, p):
            break  # the step has shrunk to nothing

        # Step 3. Try it. The gain is the real fall in the sum of squares, divided by the fall
        # that the linear model predicted: near 1 where that model can be trusted.
        ratio = length(problem.residuals(trial)) / local.misfit
        if ratio < 1:
            change, z = local.R @ (trial - p) / local.misfit, local.z / local.misfit
            return trial, damping, abs((1 - ratio**2) / (change @ (2 * z - change)))

        # Step 4. It led uphill, or out of the model's domain. Damp more, and try again.
        damping *= 4
    return None


def levenberg_marquardt(problem: Problem, p: Array, maxit: int, display: Display) -> Result:
    """Minimise a problem's sum of squares from ``p``. Students call this through `fit`."""
    columns = [
        Column("i", "d"),
        *(
            Column(name, ".6g" if abs(v) < 1e5 else ".13g")
            for name, v in zip(problem.names, p, strict=True)
        ),
    ]
    columns += [Column("sum of squares", ".6e"), Column("damping", ".1e")]
    f = problem.sum_of_squares

    with Run("levenberg-marquardt", f, p, columns, TOLERANCE, maxit, "min", display) as run:
        start, old, scales = p, p, np.zeros(len(p))
        damping, used = FIRST_DAMPING, None

        for i in run.iterations(first=0):
            # Step 1. Measure the residuals and the slopes. At a minimum the residuals are at
            # right angles to every column of J; the error is the cosine of that angle.
            r = problem.residuals(p)
            local, squares = Linear(problem, p, r), float(r @ r)
            row = (i, *p.tolist(), squares, used)
            run.record(row, p, squares, local.error, xold=old, damping=used)

            # D is the largest effect that each parameter has had on the model. That makes the
            # method blind to units, and reins in a parameter whose effect is fading.
            old, scales = p, np.maximum(scales, local.effects)
            found = None
            if local.error > TOLERANCE:
                found = descend(problem, p, local, np.where(scales > 0, scales, 1.0), damping)
                if not found and not is_near(local, len(r)):
                    # Effects remembered from far away can hold a parameter still. Start afresh.
                    scales = local.effects
                    found = descend(problem, p, local, local.units, LEAST_DAMPING)

            if found and i and i % PATIENCE == 0:
                # So many steps mean a long, curved valley. Solving for the parameters that enter
                # linearly, as A does in A*exp(k*x), often straightens it.
                leap = straighten(problem, found[0], start)
                found, scales = (leap, *found[1:]), scales * np.array_equal(leap, found[0])

            if found:
                # Step 5. Take the step. A gain near 1 cuts the damping to a third, a gain of
                # 1/2 leaves it alone, and a gain near 0 doubles it.
                p, used, gain = found
                damping = max(used * max(1 / 3, 1 - (2 * gain - 1) ** 3), LEAST_DAMPING)
                continue

            # Step 6. No step helps. That is also so at a saddle, so the verdict looks around,
            # and if it finds lower ground we go on from there.
            status, lower = examine(problem, p, local)
            if lower is None:
                break
            p, damping, used = lower, FIRST_DAMPING, None

    if run.stop:
        status = run.stop.status
    return run.report(status, explain(status, maxit), success=status == "minimum")
