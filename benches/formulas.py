"""Known formulas beside the Taylor types of multicalc, echidna and Boost."""

import math
import statistics
from functools import cache

import mpmath
import numpy as np
import sympy as sp

import reference
from build import LANGUAGES, Shape, contender_source, generate, peers, pointwise
from timing import Array, Runner, aligned, figure, nanoseconds, pair, runner, table, verify

POINTS = 16
# Each formula, and its spelling for Boost.
FORMULAS = {
    "exp": ("exp(u)", "exp(u)"),
    "sin": ("sin(u)", "sin(u)"),
    "cube": ("u^3", "u * u * u"),
    "arrhenius": ("exp(u/(1+0.1*u))", "exp(u / (1 + 0.1 * u))"),
}
RIVALS = ("multicalc", "echidna", "Boost")


@cache
def expected(formula: str, order: int) -> Array:
    inputs = reference.random_points(POINTS, order + 1)
    function = sp.lambdify("u", sp.sympify(formula, rational=True), "mpmath")
    with mpmath.workdps(40):
        coefficients = [mpmath.taylor(function, mpmath.mpf(start), order) for start in inputs[:, 0]]
    return reference.composed(inputs[:, 1:], np.array(coefficients, dtype=np.float64))


def contenders(flags: str, name: str, order: int) -> dict[str, Runner]:
    formula, in_boost = FORMULAS[name]
    shape = Shape(order + 1, order + 1)
    calls = {"C": "k_all(in, out);", "Rust": "*out = k::all(input);"}
    built = {
        language: pointwise(
            language, flags, shape, generate(language, order, "--functions", "all", "--f", formula), call
        )
        for language, call in calls.items()
    }
    source = f"enum {{ N = {order} }};\n" + contender_source("boost.hpp")
    built["Boost"] = pointwise(
        "C++", flags, shape, source, f"const Jet u = jet(in[0], in + 1); unpack({in_boost}, out);"
    )
    inputs, outputs = reference.random_points(POINTS, order + 1), aligned(POINTS, order + 1)
    runners = {key: runner(library, POINTS, inputs, outputs) for key, library in built.items()}
    runners |= {crate: runner(peers(flags), POINTS, inputs, outputs, f"{crate}_{name}{order}") for crate in RIVALS[:2]}
    values = expected(formula, order)
    verify(runners, outputs, values, 1e-11 * np.abs(values).max(axis=1, keepdims=True))
    return runners


def run(timed: bool) -> str:
    text = ""
    for flags in ("native", "default") if timed else ("native",):
        ready = {(name, order): contenders(flags, name, order) for name in FORMULAS for order in (10, 20)[: 1 + timed]}
        if not timed:
            break
        lines, ratios = [], []
        for (name, order), runners in ready.items():
            times = nanoseconds(runners, POINTS)
            fastest = min(times.get(rival, math.inf) for rival in RIVALS)
            ratios.append([fastest / times[language] for language in LANGUAGES])
            own = " / ".join(figure(times[language]) for language in LANGUAGES)
            lines.append(
                [f"`{FORMULAS[name][0]}`", str(order), own, *(figure(times[r]) for r in RIVALS), pair(ratios[-1])]
            )
        mean = pair([statistics.geometric_mean(column) for column in zip(*ratios, strict=True)])
        lines.append(["geometric mean", *[""] * 5, mean])
        text += f"\nWith {flags} flags:\n\n" + table(["F", "N", "`all`", *RIVALS, "vs the fastest"], lines)
    return text
