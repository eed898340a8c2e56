"""A beam, a vibration and a cluster: problems that come with no method attached."""

import functools
from typing import Any

import numpy as np

from .... import brent, fit
from ...authoring import Draw, Task, define, expect


@define(
    "12.5", "The lightest cantilever", kind="model", difficulty="challenge", minutes=40, points=5
)
def lightest_cantilever(draw: Draw) -> Task:
    load = draw.integer("load", 500, 5000)
    length = draw.number("length", 0.3, 0.8, 0.01)
    limit = draw.number("limit", 2, 6, 0.1)

    def check(answer: Any) -> None:
        given_sides, mass = expect.parts(answer, "sides", "mass")
        if not expect.judging(given_sides):
            total = np.cbrt([19, 7, 1]).sum()
            least = 7850 * length * (4 * load * length**3 / 200e9 * total**3 * 1000 / limit) ** 0.5
            expect.number(mass, least, rtol=4e-3, unit="kg", field="fun")
            return
        sides = expect.vector(given_sides, size=3, name="the list of sides", unit="mm") / 1000
        expect.that(sides.min() > 0, "Every side must be positive.")
        expect.that(sides.max() > 1e-3, "Those sides are tiny. Give them in millimetres.")
        expect.that(sides[0] >= sides[2], "Your beam is thickest at the tip. Start at the wall.")
        sags = 4 * load * length**3 / 200e9 * np.array([19, 7, 1]) / sides**4
        used = sags.sum() / (limit / 1000)
        expect.that(
            used < 1.004,
            "That beam sags more than the limit. If you used a penalty, raise mu further.",
        )
        expect.that(used > 0.996, "That beam sags less than the limit, so it could be lighter.")
        # At the optimum, no steel is better spent on another segment.
        worth = sags / sides**2
        expect.that(
            worth.max() < 1.012 * worth.min(),
            "That beam just meets the limit, but moving steel from one segment to another would "
            "make it stiffer. Has the search stuck on the constraint?",
        )
        advice = "Give the mass of your own three segments, in kilograms."
        weighed = 7850 * length * float(sides @ sides)
        expect.number(
            mass, weighed, rtol=2e-3, name="the mass", otherwise=advice, unit="kg", field="fun"
        )

    return Task(
        statement=r"""
            A steel cantilever ($E = 200$ GPa, density 7850 kg/m³) is made of three segments, each
            $\ell = <<length>>$ m long. Their cross-sections are solid squares of sides $a_1$ (at
            the wall), $a_2$ and $a_3$. A load $P = <<load>>$ N bends the tip down by

            $$\delta = \frac{4P\ell^3}{E}
            \left(\frac{19}{a_1^4} + \frac{7}{a_2^4} + \frac{1}{a_3^4}\right),$$

            if we neglect the beam's own weight. Find the lightest beam for which $\delta$ is at
            most <<limit>> mm. Give its three sides in millimetres and its mass in kilograms, each
            to 4 significant digits.
            """,
        given={"load": load, "length": length, "limit": limit},
        starter='answer = {"sides": [..., ..., ...], "mass": ...}',
        hints=[
            "In SI units the mass is some ten thousand times as large as $\\delta$. "
            r"Write the constraint as $\delta/\delta_\text{limit} - 1 \le 0$, which has no units.",
            "Optimizing the logarithms of the sides keeps them positive.",
            r"Raise $\mu$ in stages until $\delta$ is within 0.01% of the limit. Or use the "
            r"constraint to remove a variable: multiplying all sides by $s$ divides $\delta$ by "
            "$s^4$.",
        ],
        check=check,
        praise="The taper saves 15% of the steel of a uniform beam that is as stiff.",
    )


@define("12.6", "A ringing blade", kind="fit", difficulty="challenge", minutes=30, points=4)
def ringing_blade(draw: Draw) -> Task:
    truth = [
        draw.number("A", 1, 3, 0.01),
        draw.number("tau", 0.6, 1.5, 0.01),
        draw.number("nu", 12, 38, 0.01),
    ]

    def model(t: Any, A: float, tau: float, nu: float) -> Any:
        return A * np.exp(-t / tau) * np.sin(2 * np.pi * nu * t)

    t = np.arange(100) / 100
    y = np.round(model(t, *truth) + draw.noise("y", len(t), 0.1), 3)

    @functools.cache
    def best_fit() -> Any:
        return fit(model, t, y, truth, display="off").x

    def check(answer: Any) -> None:
        amplitude, decay, frequency = expect.parts(answer, "A", "tau", "nu")
        A, tau, nu = best_fit()
        found = (
            expect.number(frequency, name="nu", unit="Hz", field="nu")
            if expect.judging(frequency)
            else nu
        )
        expect.that(
            not expect.close(found, 2 * np.pi * nu),
            "That is the angular frequency. Give nu in hertz.",
        )
        expect.that(
            10 <= found <= 40,
            "Your nu is outside 10 to 40 Hz. Readings this far apart cannot tell a frequency "
            "from its aliases, so keep to that range.",
        )
        expect.that(
            abs(found - nu) < 0.3,
            "A quite different nu fits far better: yours is at best a local minimum. Plot your "
            "curve over the data.",
        )
        expect.number(found, nu, rtol=5e-4, name="nu")
        expect.number(amplitude, A, rtol=1e-3, name="A", unit="mm", field="A")
        mistakes = {"That is the rate, 1/tau. Give the time constant.": 1 / tau}
        expect.number(decay, tau, rtol=1e-3, mistakes=mistakes, name="tau", unit="s", field="tau")

    return Task(
        statement=r"""
            A turbine blade is tapped, and its tip moves as
            $y = A\,e^{-t/\tau}\sin(2\pi\nu t)$. The arrays `t` (s) and `y` (mm) hold 100 synthetic
            readings. The frequency $\nu$ is somewhere between 10 and 40 Hz.

            Find the $A$, $\tau$ and $\nu$ that make the sum of the squared residuals least, each
            to 4 significant digits. Take care: from many starting values, lesson 11's `fit`
            will not find them.
            """,
        given={"t": t, "y": y},
        starter="""
            def model(t, A, tau, nu):
                return ...


            answer = {"A": ..., "tau": ..., "nu": ...}
            """,
        hints=[
            r"Fix rough values of $A$ and $\tau$ from a plot of the data. Then plot the sum of "
            r"squares against $\nu$ alone.",
            "Over a record 1 s long, a frequency that is wrong by 1 Hz gains or loses a whole "
            "cycle. So how close together must your trial frequencies be?",
            r"Only $\nu$ needs many starts. Begin `fit` from the best point of your scan.",
        ],
        check=check,
        praise="Scanning only the variable that causes the local minima saves most of the work.",
    )


@define("12.7", "Thirteen atoms", kind="model", difficulty="project", minutes=120, points=10)
def thirteen_atoms(draw: Draw) -> Task:
    rho = draw.number("rho", 6, 10, 0.005)

    def pair(r: Any) -> Any:
        decay = np.exp(rho * (1 - r))
        return decay * (decay - 2)

    def record() -> float:
        """The lowest energy known, from the proportions of the distances in that cluster."""
        counts, edge = np.array([12, 30, 30, 6]), 1 / np.sin(0.4 * np.pi)
        ratios = np.array([1, edge, np.sqrt(4 - edge**2), 2])
        return brent(lambda r: counts @ pair(r * ratios), 0.8, 0.96, 1.1, display="off").fun

    def check(answer: Any) -> None:
        positions, claimed = expect.parts(answer, "atoms", "energy")
        if not expect.judging(positions):
            expect.number(claimed, record(), rtol=1e-5, field="fun")
            return
        atoms = expect.array(positions, name="the array of atoms")
        expect.that(
            atoms.shape in ((13, 3), (39,)), "Give the atoms as 13 rows of three coordinates."
        )
        i, j = np.triu_indices(13, k=1)
        r = np.linalg.norm(atoms.reshape(13, 3)[i] - atoms.reshape(13, 3)[j], axis=1)
        energy, lowest = float(pair(r).sum()), record()
        mistakes = {"That energy counts every pair twice.": 2 * energy}
        advice = "It is not the energy of the atoms that you gave: check the formula, and rho."
        expect.number(
            claimed,
            energy,
            rtol=1e-5,
            mistakes=mistakes,
            name="the energy",
            otherwise=advice,
            field="fun",
        )
        expect.that(
            energy < lowest + 0.3,
            f"Your cluster has {np.sum(r < 1.2)} bonds, and a lower one exists. Keep searching.",
        )
        expect.that(
            energy < lowest + 1e-4,
            "You are very near. Relax this cluster again with your own rho and a tighter "
            "tolerance, and give the coordinates unrounded.",
        )

    return Task(
        statement=r"""
            In the Morse model of a metal or a colloid, two atoms a distance $r$ apart have the
            energy

            $$V(r) = e^{\rho(1-r)}\left(e^{\rho(1-r)} - 2\right),$$

            in units of the bond's length and depth. The larger $\rho$ is, the shorter the reach of
            the attraction. Find the arrangement of 13 atoms with the lowest total energy, for
            $\rho = <<rho>>$. There are over a thousand local minima, so plan your search.

            1. Write the energy and its gradient. Test the gradient against finite differences.
            2. Relax (minimise the energy from) 20 random starts, and see how widely their energies
               differ.
            3. Do better. One way is *basin hopping*: move the atoms of the best cluster a little
               at random, relax it, and
               keep it if it is lower. Another is *continuation*: search with $\rho = 3$, where
               there are few minima, and then relax the best one with your own $\rho$.
            4. Draw your best cluster and count its bonds. Do you recognise the shape?

            Give the positions, unrounded, as 13 rows of three coordinates, and the energy to 6
            significant digits. You may use any routine, SciPy's included. If you hand this in,
            paste in the positions that you found, so that the search need not run again.
            """,
        given={"rho": rho},
        starter="""
            def energy(x):
                return ...


            def gradient(x):
                return ...


            answer = {"atoms": ..., "energy": ...}
            """,
        hints=[
            "Test your energy on two atoms 1 apart, and on a triangle of side 1: you should get "
            "$-1$ and $-3$.",
            r"The gradient for atom $i$ is $\sum_{j \ne i} V'(r_{ij})\,(x_i - x_j)/r_{ij}$, where "
            "$x_i$ is its position. Pass it as `grad=` to `conjgrad`, or as `jac=` to SciPy's "
            "`minimize`, which is quicker because it does not check its answer.",
            "Start with all atoms in a cube of side about 2. A distant atom feels almost no force.",
            "In the best cluster, one atom touches all the others.",
        ],
        check=check,
        praise="That is an icosahedron, with 42 bonds; a piece of close-packed crystal has 36.",
    )
