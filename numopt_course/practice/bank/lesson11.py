"""Lesson 11: fitting, standard errors, and amounts that cannot be negative."""

import functools
import math
from typing import Any

import numpy as np

from ... import FitResult, fit
from ...matlab import lsqnonneg
from ..authoring import Draw, Task, define, expect
from . import ONE_STEP

R = 8.314  # J/(mol K)


@define("11.1", "One Gauss-Newton step", kind="by hand", difficulty="warm-up", minutes=15, points=2)
def one_step(draw: Draw) -> Task:
    x = np.array([1.0, 3.0, 7.0])
    y = [draw.number("y1", 1.7, 2.1, 0.01), draw.number("y2", 3.5, 3.9, 0.01)]
    y.append(draw.number("y3", 4.9, 5.5, 0.01))
    start = np.array([4.0, 1.0])

    def check(answer: Any) -> None:
        J = np.column_stack([x / (1 + x), -4 * x / (1 + x) ** 2])
        d = np.linalg.lstsq(J, y - 4 * x / (1 + x), rcond=None)[0]
        mistakes = {
            "That is the step d. Add it to the starting values.": d,
            "You stepped backwards. The residual is data minus model.": start - d,
            "Check the sign of the model's derivative with respect to b.": start + d * [1, -1],
        }
        advice = "Take one step only, with J and r both at the starting values."
        expect.vector(
            answer,
            start + d,
            rtol=0,
            atol=1e-3,
            mistakes=mistakes,
            otherwise=advice,
            unit=["mmol/g", "bar"],
        )

    return Task(
        statement=r"""
            The amount of gas held by a porous solid at pressure $x$ follows Langmuir's isotherm,
            $m = a\,x/(b + x)$. At $x = 1$, 3 and 7 bar, three synthetic measurements give
            <<y1>>, <<y2>> and <<y3>> mmol/g.

            Start from $a = 4$, $b = 1$. With a calculator, write down $r$ and $J$, form
            $J^{\mathsf T}J\,d = J^{\mathsf T}r$, and take one Gauss-Newton step. Keep every digit
            as you go, and give the new `[a, b]` to 3 decimal places.
            """,
        given={"y1": y[0], "y2": y[1], "y3": y[2]},
        starter="answer = [..., ...]",
        hints=[
            r"$J$ has three rows. Its columns are $\partial m/\partial a$ and "
            r"$\partial m/\partial b$.",
            r"Its first row is $(0.5, -1)$. $J^{\mathsf T}J$ is 2 by 2, and holds the dot products "
            "of the columns.",
        ],
        check=check,
        praise="The model is not linear in b, so a second step would move it further.",
    )


@define("11.2", "Good points and poor", kind="fit", difficulty="core", minutes=25, points=3)
def good_points_and_poor(draw: Draw) -> Task:
    energy = draw.number("Q", 120, 170, 0.1)
    T = np.arange(1100.0, 1500.0, 50.0)
    share = np.array([0.2, 0.2, 0.03, 0.03, 0.03, 0.03, 0.2, 0.2])

    def model(T: Any, middle: float, Q: float) -> Any:
        return middle * np.exp(-1000 * Q / R * (1 / T - 1 / 1275))

    true = model(T, 3e-11, energy)
    D = np.array([float(f"{v:.3e}") for v in true * (1 + share * draw.noise("D", len(T), 0.5))])
    sigma = np.array([float(f"{v:.1e}") for v in share * true])

    @functools.cache
    def fitted(weighted: bool, absolute: bool) -> FitResult:
        weights = sigma if weighted else None
        start = [3e-11, energy]
        return fit(model, T, D, start, sigma=weights, absolute_sigma=absolute, display="off")

    def check(answer: Any) -> None:
        Q, error = expect.parts(answer, "Q", "error")
        best = fitted(True, True)
        mistakes = {
            "That fit ignores sigma, so the large, poor values count too much.": fitted(
                False, False
            ).x[1],
            "That is in J/mol. Give kJ/mol.": 1000 * best.x[1],
        }
        advice = "Fit D itself, with sigma, and make sure that the run succeeded."
        expect.number(
            Q,
            best.x[1],
            rtol=1e-4,
            mistakes=mistakes,
            name="Q",
            otherwise=advice,
            unit="kJ/mol",
            field="Q",
        )
        scaled = {
            "That error comes from the scatter about the fit. Here sigma is known: see "
            "absolute_sigma.": fitted(True, False).stderr[1]
        }
        expect.number(
            error, best.stderr[1], rtol=6e-3, mistakes=scaled, name="the error", unit="kJ/mol"
        )

    return Task(
        statement=r"""
            Carbon diffuses through hot iron with the coefficient $D = D_0\,e^{-Q/RT}$, where
            $R = 8.314$ J/(mol K). The arrays `T` (K) and `D` (m²/s) hold synthetic measurements,
            and `sigma` the known standard deviation of each. Some are far better than others.

            A fair fit minimises $\sum (r_i/\sigma_i)^2$. Read `help(fit)`, and fit $D$ itself, not
            its logarithm, in that way. Give $Q$ in kJ/mol to 5 significant digits. Give its
            standard error, as it follows from `sigma` alone, in kJ/mol to 3 significant digits.
            """,
        given={"T": T, "D": D, "sigma": sigma},
        starter='answer = {"Q": ..., "error": ...}',
        hints=[
            r"For starting values, note that $\ln D$ against $1/T$ is a line of slope $-Q/R$. "
            "`np.polyfit(1 / T, np.log(D), 1)` gives its slope and intercept.",
            "You need two of `fit`'s options: `sigma` and `absolute_sigma`.",
        ],
        check=check,
        praise="Dividing by sigma makes the better points count for more.",
    )


@define("11.3", "What is in the powder?", kind="fit", difficulty="core", minutes=25, points=3)
def what_is_in_the_powder(draw: Draw) -> Task:
    share = draw.number("share", 0.3, 0.85, 0.001)
    background = draw.integer("background", 60, 140)
    angle = np.linspace(23, 43, 101)

    def pattern(peaks: dict[float, float], shift: float = 0.0) -> Any:
        return sum(h * np.exp(-(((angle - at - shift) / 0.4) ** 2)) for at, h in peaks.items())

    phases = [
        {25.3: 1000.0, 36.9: 60, 37.8: 200, 38.6: 70},
        {27.4: 1000.0, 36.1: 450, 39.2: 70, 41.2: 220},
        {25.3: 1000.0, 25.7: 800, 30.8: 900, 36.3: 250},
    ]
    anatase, rutile, brookite = (np.round(pattern(peaks), 1) for peaks in phases)
    # The sample sits a little low in its holder, which shifts every peak, as real ones do.
    signal = share * pattern(phases[0], -0.08) + (1 - share) * pattern(phases[1], -0.08)
    counts = np.round(signal + background + draw.noise("counts", len(angle), 3))

    def check(answer: Any) -> None:
        C = np.column_stack([anatase, rutile, brookite, np.ones(len(angle))])
        free = np.linalg.lstsq(C, counts, rcond=None)[0][:3]
        found = expect.vector(answer, size=3)
        expect.that(found.min() > -1e-9, "A powder cannot hold a negative amount of anything.")
        mistakes = {
            "That leaves out the background.": lsqnonneg(C[:, :3], counts).x,
            "That is an ordinary fit with its negative amount trimmed. The others must be fitted "
            "again without it.": np.maximum(free, 0),
        }
        expect.vector(found, lsqnonneg(C, counts).x[:3], rtol=0, atol=2e-4, mistakes=mistakes)

    return Task(
        statement="""
            Titanium dioxide has three common crystal forms. The arrays `anatase`, `rutile` and
            `brookite` hold a synthetic X-ray pattern of each, at the angles in `angle` (degrees).
            `counts` is the pattern of an unknown powder: some multiple of each of the three, plus
            a constant background, plus errors.

            Find the best fit in which nothing is negative. Give the three multiples, in the order
            `[anatase, rutile, brookite]`, to 4 decimal places. Do not list the background.
            """,
        given={"angle": angle, "counts": counts}
        | {"anatase": anatase, "rutile": rutile, "brookite": brookite},
        starter="""
            from numopt_course.matlab import lsqnonneg

            answer = [..., ..., ...]
            """,
        hints=[
            "Plot all four patterns. Which peak would only brookite have? Is it there?",
            "Each pattern is a column of `C`. The background needs a column too.",
        ],
        check=check,
        praise="An ordinary fit uses negative brookite to imitate a slight shift of the peaks.",
    )


@define("11.4", "Too many parameters", kind="diagnose", difficulty="core", minutes=25, points=3)
def too_many_parameters(draw: Draw) -> Task:
    power = draw.number("n", 3.5, 7.5, 0.01)
    level = draw.number("level", -17, -14, 0.01)
    stress = np.array([60.0, 70, 85, 100, 120, 140, 170, 200])
    log_rate = np.round(level + power * np.log(stress / 100) + draw.noise("rate", 8, 0.08), 3)

    def check(answer: Any) -> None:
        known, cure, rate = expect.parts(answer, "determined", "cure", "rate")
        why = {
            "A": "Double A. Can a change in Q restore every prediction?",
            "Q": "At one temperature, Q/RT is just a constant. What else adds a constant?",
        }
        expect.choices(known, ["A", "n", "Q"], ["n"], why=why, name="the list of parameters")
        why = {
            "stresses": "At any stress, the same two columns of J are proportional.",
            "repeats": "Less noise will not help: even exact data cannot separate A from Q.",
        }
        expect.choice(cure, [*why, "temperatures"], "temperatures", why=why, name="the cure")
        log = np.polyval(np.polyfit(np.log(stress), log_rate, 1), math.log(50))
        mistakes = {"That is the logarithm of the rate.": log}
        expect.number(
            rate, math.exp(log), rtol=6e-3, mistakes=mistakes, name="the rate", unit="1/s"
        )

    return Task(
        statement=r"""
            A hot alloy under a stress $\sigma$ creeps at the rate $A\,\sigma^n e^{-Q/RT}$, so

            $$\ln(\text{rate}) = \ln A + n\ln\sigma - \frac{Q}{RT}.$$

            The arrays `stress` (MPa) and `log_rate` (the natural logarithm of the rate in 1/s)
            hold synthetic tests, all at 900 K. Two students fit this formula to `log_rate`. Their
            curves agree perfectly, and their parameters do not.

            1. List those of `"A"`, `"n"` and `"Q"` that the data determine.
            2. What would determine the rest: more `"stresses"`, `"repeats"` or `"temperatures"`?
            3. Predict the rate at 50 MPa and 900 K, in 1/s, to 3 significant digits.
            """,
        given={"stress": stress, "log_rate": log_rate},
        starter='answer = {"determined": [...], "cure": ..., "rate": ...}',
        hints=[
            "Write down the three columns of $J$. Which of them vary from test to test?",
            "Join the terms that have the same effect into one parameter, and fit again.",
        ],
        check=check,
        praise="A prediction can be well determined even when the parameters behind it are not.",
    )


def _decay_case(A: float, k: float, span: float) -> tuple[Any, Any]:
    """The residuals and Jacobian for A*exp(-k*x), with errors that leave (A, k) the best fit."""
    x = np.linspace(0, span, 21)

    def jacobian(p: Any) -> Any:
        return np.column_stack([np.exp(-p[1] * x), -p[0] * x * np.exp(-p[1] * x)])

    basis, wobble = np.linalg.qr(jacobian([A, k]))[0], 0.02 * A * np.cos(2.0 * np.arange(21))
    y = A * np.exp(-k * x) + wobble - basis @ (basis.T @ wobble)
    return (lambda p: y - p[0] * np.exp(-p[1] * x)), jacobian


def _trial(residuals: Any, jacobian: Any, p: Any, damping: float) -> Any:
    """A damped trial point, found as the least-squares solution with extra rows."""
    J = jacobian(p)
    scaled = np.vstack([J / np.linalg.norm(J, axis=0), damping**0.5 * np.eye(len(p))])
    d = np.linalg.lstsq(scaled, np.append(residuals(p), np.zeros(len(p))), rcond=None)[0]
    return p + d / np.linalg.norm(J, axis=0)


@define(
    "11.5", "Write Levenberg-Marquardt", kind="write", difficulty="challenge", minutes=40, points=5
)
def write_levenberg_marquardt(draw: Draw) -> Task:
    def check(answer: Any) -> None:
        marquardt = expect.function(answer, "marquardt(residuals, jacobian, p0)")
        cases = [
            ("from a good start", 12.0, 0.8, 6.0, [10.0, 0.7]),
            ("from a poor start", 12.0, 0.8, 6.0, [2.0, 3.0]),
            ("in awkward units", 3e-9, 2e-5, 2e5, [1e-9, 6e-5]),
        ]
        differing = set()
        for what, A, k, span, p0 in cases:
            residuals, jacobian = _decay_case(A, k, span)
            with expect.case(f"Fitting A*exp(-k*x) {what}, {p0}"):
                r = expect.counted(residuals, 2000, name="residuals")
                J = expect.counted(jacobian, 2000, name="jacobian")
                p = expect.vector(marquardt(r, J, np.array(p0)), size=2, name="the result")
                reached = [np.sum(residuals(point) ** 2) for point in [p0, *J.points, p]]
                expect.that(
                    np.max(reached) <= reached[0] * (1 + 1e-9),
                    "You moved to a point that is worse than the start. Accept a step only if it "
                    "lowers the sum of squares.",
                )
                trials = len({tuple(point) for point in r.points}) - 1
                expect.that(trials != 1, ONE_STEP)
                expect.that(
                    expect.close(p, [A, k], rtol=1e-5),
                    "The result is not the best fit. Print the damping and the sum of squares at "
                    "each trial, and compare them with the rules.",
                )
                first = _trial(residuals, jacobian, np.array(p0), 1)
                lower = np.sum(residuals(first) ** 2) < reached[0]
                second = _trial(residuals, jacobian, *((first, 1 / 3) if lower else (p0, 4)))
                for which, point in (("first", first), ("second", second)):
                    if not any(expect.close(q, point, rtol=1e-6) for q in r.points):
                        differing.add(which)
        expect.that(
            "first" not in differing,
            "You reach the best fits, but your first trial is not the one described. It has a "
            "damping of 1, times the diagonal of J.T @ J, so that units do not matter.",
        )
        expect.that(
            not differing,
            "You reach the best fits, but your second trial is not the one described. Divide the "
            "damping by 3 after a success, and multiply it by 4 after a failure.",
        )

    return Task(
        statement=r"""
            Write `marquardt(residuals, jacobian, p0)`, which returns the best parameters.
            `residuals(p)` gives the array of data minus model, `jacobian(p)` gives $J$, the
            model's derivatives, and `p0` is an array. Start with $\lambda = 1$, and make 100
            trials:

            1. Solve $(J^{\mathsf T}J + \lambda D^2)\,d = J^{\mathsf T}r$, where $D^2$ is
               $J^{\mathsf T}J$ with all but its diagonal set to zero.
            2. If $p + d$ has a lower sum of squares, move there and divide $\lambda$ by 3.
               Otherwise stay, and multiply $\lambda$ by 4.

            Use `np.linalg.solve`, but no ready-made fitting routine.
            """,
        starter="""
            def marquardt(residuals, jacobian, p0):
                p, damping = p0, 1.0
                return ...


            answer = marquardt
            """,
        hints=[
            "`np.diag(M)` takes the diagonal out of a matrix, and `np.diag` of that makes it a "
            "matrix again.",
            "The sum of squares is `r @ r`. Keep the trial point apart from `p` until you know "
            "that it is lower.",
            "Test it on the lesson's decay from `[10, 2]`, printing the damping and the sum.",
        ],
        check=check,
        praise="Those few lines are the main part of most curve-fitting software.",
    )


@define("11.6", "A ringing beam", kind="fit", difficulty="project", minutes=60, points=8)
def ringing_beam(draw: Draw) -> Task:
    length = draw.integer("length", 230, 270)
    hertz = 3.516 / math.tau * 0.002 / (length / 1000) ** 2 / math.sqrt(12 * 2700)  # for E = 1 Pa
    true = [
        draw.number("amplitude", 1.5, 3, 0.1),
        draw.number("decay", 1.5, 3, 0.01),
        hertz * math.sqrt(1e9 * draw.number("E", 66, 78, 0.01)),
        draw.number("phase", 0, 6, 0.1),
        draw.number("offset", 0.2, 0.6, 0.01),
    ]
    t = np.arange(200) / 250

    def model(t: Any, A: float, k: float, f: float, phase: float, offset: float) -> Any:
        return A * np.exp(-k * t) * np.cos(math.tau * f * t + phase) + offset

    y = np.round(model(t, *true) + draw.noise("y", len(t), 0.1), 3)

    @functools.cache
    def fitted() -> FitResult:
        return fit(model, t, y, true, display="off")

    def check(answer: Any) -> None:
        f, error, E = expect.parts(answer, "f", "error", "E")
        best = fitted().x[2]
        mistakes = {"That is the angular frequency, in rad/s. Give hertz.": math.tau * best}
        advice = "Plot your fit over the data: each poor frequency has a local minimum of its own."
        expect.number(
            f, best, rtol=3e-5, mistakes=mistakes, name="f", otherwise=advice, unit="Hz", field="f"
        )
        advice = "Does your model have all five parameters, with f in hertz?"
        expect.number(
            error, fitted().stderr[2], rtol=0.05, name="the error", otherwise=advice, unit="Hz"
        )
        modulus = (best / hertz) ** 2
        mistakes = {"That is in Pa. Give GPa.": modulus}
        expect.number(E, modulus / 1e9, rtol=1e-3, mistakes=mistakes, name="E", unit="GPa")

    return Task(
        statement=r"""
            A strip of light alloy, $h = 2$ mm thick and of density $\rho = 2700$ kg/m³, is held at
            one end, with $L = <<length>>$ mm free. It is bent and let go.
            The arrays `t` (s) and `y` (mm)
            hold a synthetic record of its tip: a cosine of unknown phase that decays
            exponentially, plus a small constant error of the sensor.

            Write a model, find starting values from the data, and fit it. Check the residuals.
            Beam theory then gives Young's modulus $E$ from the frequency:

            $$f = \frac{3.516}{2\pi}\,\frac{h}{L^2}\sqrt{\frac{E}{12\rho}} .$$

            Give $f$ in hertz to 3 decimal places, its standard error to 2 significant digits, and
            $E$ in GPa to 4 significant digits.
            """,
        given={"t": t, "y": y, "length": length},
        starter='answer = {"f": ..., "error": ..., "E": ...}',
        hints=[
            "There are five parameters: amplitude, decay rate, frequency, phase and offset.",
            "The starting frequency must be right to about one cycle over the whole record. Count "
            "the peaks, or fit from many frequencies and keep the lowest sum of squares.",
            "The standard errors are in `result.stderr`. Use metres in the beam formula.",
        ],
        check=check,
        praise="The fit fixes f so well that the thickness, not the timing, now limits E.",
    )
