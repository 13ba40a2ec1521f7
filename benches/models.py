"""The models that integrators are timed on, each as we and as heyoka spell it."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import heyoka as hy
import numpy as np


@dataclass(frozen=True)
class Problem:
    equations: str
    slopes: Callable[..., list[Any]]
    start: list[float]
    end: float
    allowed_error: float

    def system(self) -> list[tuple[Any, Any]]:
        variables = hy.make_vars(*(f"y{i}" for i in range(len(self.start))))
        return list(zip(variables, self.slopes(*variables), strict=True))


def kepler(x: Any, vx: Any, y: Any, vy: Any) -> list[Any]:
    pull = (x**2 + y**2) ** -1.5
    return [vx, -x * pull, vy, -y * pull]


def bodies(masses: list[float], places: Any, speeds: Any, end: float, allowed_error: float) -> Problem:
    """`places` and `speeds` have a row for each axis."""
    count, axes = len(masses), "xyz"[: len(places)]
    square = " + ".join(f"({x}[i] - {x}[j])^2" for x in axes)
    pulls = [
        f"{x}[i]'' = sum(m[j]*({x}[j] - {x}[i])/r[i,j]^3, j = 1..{count}, j != i) for i = 1..{count}" for x in axes
    ]

    def slopes(*state: Any) -> list[Any]:
        rows = [state[2 * count * axis : 2 * count * (axis + 1) : 2] for axis in range(len(axes))]
        terms: list[list[Any]] = [[] for _ in state[::2]]
        for i, j in itertools.combinations(range(count), 2):
            gaps = [row[j] - row[i] for row in rows]
            pull = hy.sum([gap**2 for gap in gaps]) ** -1.5
            for axis, gap in enumerate(gaps):
                terms[axis * count + i].append(masses[j] * (gap * pull))
                terms[axis * count + j].append(-masses[i] * (gap * pull))
        return [slope for speed, own in zip(state[1::2], terms, strict=True) for slope in (speed, hy.sum(own))]

    start = np.stack([np.ravel(places), np.ravel(speeds)], axis=1).ravel().tolist()
    return Problem("; ".join([f"m = {masses}", f"r[i,j] = sqrt({square})", *pulls]), slopes, start, end, allowed_error)


def planets(count: int, end: float) -> Problem:
    """A star, and light planets on slightly tilted circles."""
    radii, angles = 1.5 ** np.arange(count - 1), 2.4 * np.arange(1, count)
    directions = [
        np.array([np.cos(turn), np.sin(turn), 0.05 * np.sin(turn + radii)]) for turn in (angles, angles + np.pi / 2)
    ]
    places, speeds = (np.pad(rows, ((0, 0), (1, 0))) for rows in (radii * directions[0], radii**-0.5 * directions[1]))
    return bodies([1.0] + [round(1e-3 / k, 6) for k in range(1, count)], places + 1e-3, speeds, end, 1e-9)


def lorenz96(n: int) -> Problem:
    return Problem(
        f"x[i]' = (x[mod(i+1,{n})] - x[mod(i-2,{n})])*x[mod(i-1,{n})] - x[i] + 8 for i = 0..{n - 1}",
        lambda *x: [(x[(i + 1) % n] - x[i - 2]) * x[i - 1] - x[i] + 8.0 for i in range(n)],
        (2 + 3 * np.sin(np.arange(n) ** 2)).tolist(),
        4,
        1e-7,
    )


def chain(n: int) -> Problem:
    def slopes(*state: Any) -> list[Any]:
        u = [0.0, *state[::2], 0.0]
        return [s for i in range(1, n + 1) for s in (state[2 * i - 1], u[i - 1] - 2.0 * u[i] + u[i + 1] - hy.sin(u[i]))]

    equations = f"u[0] = 0; u[{n + 1}] = 0; u[i]'' = u[i-1] - 2*u[i] + u[i+1] - sin(u[i]) for i = 1..{n}"
    return Problem(equations, slopes, np.sin(np.arange(1, 2 * n + 1) ** 2).tolist(), 30, 1e-9)


SMALL = {
    "pendulum": Problem("u'' = -9.8*sin(u)", lambda u, v: [v, -9.8 * hy.sin(u)], [1, 0], 100, 1e-9),
    "lorenz": Problem(
        "x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z",
        lambda x, y, z: [10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z],
        [1, 1, 1],
        20,
        1e-7,
    ),
    "kepler": Problem("x'' = -x/(x^2 + y^2)^1.5; y'' = -y/(x^2 + y^2)^1.5", kepler, [0.5, 0, 0, 3**0.5], 100, 1e-9),
}
LARGE = {
    "six planets": planets(6, 100),
    "Pleiades": bodies(
        [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0],
        [[3, 3, -1, -3, 2, -2, 2], [3, -3, 2, 0, 0, -4, 4]],
        [[0, 0, 0, 0, 0, 1.75, -1.5], [0, 0, 0, -1.25, 1, 0, 0]],
        3,
        1e-7,
    ),
    "Lorenz-96, 40 states": lorenz96(40),
    "20 pendulums": chain(20),
}
HENON_HEILES = Problem(
    "x'' = -x - 2*x*y; y'' = -y - x^2 + y^2",
    lambda x, vx, y, vy: [vx, -x - 2.0 * x * y, vy, -y - x**2 + y**2],
    [0.1, 0.35, 0.1, 0.05],
    500,
    1e-9,
)
