"""`integrate` beside heyoka and DOP853, over one interval."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import heyoka as hy
import numpy as np

from build import LANGUAGES, Shape, generate, peers, pointwise
from timing import Array, Runner, figure, nanoseconds, pair, runner, table, verify

ORDER = 20
# Rounding decides the error of one run, so each problem runs from several nearby starts.
STARTS = 16


@dataclass(frozen=True)
class Problem:
    equations: str
    slopes: Callable[..., list[Any]]
    start: list[float]
    end: float
    allowed_error: float


def kepler(x: Any, vx: Any, y: Any, vy: Any) -> list[Any]:
    pull = (x**2 + y**2) ** -1.5
    return [vx, -x * pull, vy, -y * pull]


PROBLEMS = {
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


def heyoka(problem: Problem, inputs: Array, outputs: Array, number: type) -> Runner:
    variables = hy.make_vars(*(f"y{i}" for i in range(len(problem.start))))
    system = list(zip(variables, problem.slopes(*variables), strict=True))
    integrator = hy.taylor_adaptive(system, np.array(problem.start, dtype=number), fp_type=number)
    state, zero, end = integrator.state, number(0), number(problem.end)
    starts = list(inputs[:, :-1])

    def propagate(repeats: int) -> None:
        for _ in range(repeats):
            for i, start in enumerate(starts):
                integrator.time, state[:] = zero, start
                integrator.propagate_until(end)
                outputs[i] = state

    return propagate


def measure(name: str, problem: Problem, flags: str, timed: bool) -> list[str]:
    size = len(problem.start)
    inputs, outputs = (
        np.tile(np.array([*problem.start, problem.end], np.float64), (STARTS, 1)),
        np.zeros((STARTS, size)),
    )
    inputs[:, 0] += 1e-3 * np.arange(STARTS)
    heyoka(problem, inputs, outputs, np.longdouble)(1)
    expected = outputs.copy()
    calls = {
        "C": f"double t = 0; __builtin_memcpy(out, in, sizeof(double[{size}])); if (k_integrate(&t, in[{size}], out, 0)) out[0] = 0;",
        "Rust": f"out.copy_from_slice(&input[..{size}]); k::integrate(&mut 0.0, input[{size}], out, &k::Control::default()).unwrap();",
    }
    built = {
        language: pointwise(
            language, flags, Shape(size + 1, size), generate(language, ORDER, "--ode", problem.equations), call
        )
        for language, call in calls.items()
    }
    runners = {language: runner(library, STARTS, inputs, outputs) for language, library in built.items()}
    runners["heyoka"] = heyoka(problem, inputs, outputs, float)
    runners["DOP853"] = runner(peers(flags), STARTS, inputs, outputs, f"dop853_{name}")
    errors = {}
    for key, contender in runners.items():
        verify({key: contender}, outputs, expected, problem.allowed_error)
        errors[key] = f"{np.median(np.abs(outputs - expected).max(axis=1)):.0e}"
    if not timed:
        return []
    times = {key: time / 1000 for key, time in nanoseconds(runners, STARTS).items()}
    cells = {key: f"{figure(time)} ({errors[key]})" for key, time in times.items()}
    ratios = [pair([times[rival] / times[language] for language in LANGUAGES]) for rival in ("heyoka", "DOP853")]
    return [name, flags, f"{cells['C']} / {cells['Rust']}", cells["heyoka"], cells["DOP853"], *ratios]


def run(timed: bool) -> str:
    cases = [
        (name, problem, flags) for flags in ("native", "default")[: 1 + timed] for name, problem in PROBLEMS.items()
    ]
    header = ["problem", "flags", "`integrate`", "heyoka", "DOP853", "vs heyoka", "vs DOP853"]
    return "\n" + table(header, [measure(*case, timed) for case in cases])
