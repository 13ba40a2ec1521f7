"""`integrate` beside heyoka and DOP853, over one interval."""

from concurrent.futures import Future
from pathlib import Path

import heyoka as hy
import numpy as np

from build import LANGUAGES, Shape, generate, peers, pointwise
from models import SMALL, Problem
from timing import Array, Runner, figure, nanoseconds, pair, runner, table, verify

ORDER = 20
# Rounding decides the error of one run, so each problem runs from several nearby starts.
STARTS = 16
BUILDS = {"native": ["native"], "default": ["default"], "dispatch": ["default", "--dispatch"]}


def heyoka(problem: Problem, inputs: Array, outputs: Array, number: type = float, compact: bool = False) -> Runner:
    integrator = hy.taylor_adaptive(
        problem.system(), np.array(problem.start, dtype=number), fp_type=number, compact_mode=compact
    )
    state, zero, end = integrator.state, number(0), number(problem.end)
    starts = list(inputs[:, :-1])

    def propagate(repeats: int) -> None:
        for _ in range(repeats):
            for i, start in enumerate(starts):
                integrator.time, state[:] = zero, start
                integrator.propagate_until(end)
                outputs[i] = state

    return propagate


def arrays(problem: Problem, starts: int) -> tuple[Array, Array, Array]:
    """Rows of a start and the end time, room for the results, and those in extended precision."""
    inputs = np.tile(np.array([*problem.start, problem.end], np.float64), (starts, 1))
    inputs[:, 0] += 1.6e-2 * np.arange(starts) / max(starts, STARTS)
    outputs = np.zeros((starts, len(problem.start)))
    heyoka(problem, inputs, outputs, np.longdouble, compact=True)(1)
    return inputs, outputs, outputs.copy()


def call(language: str, size: int) -> str:
    if language == "Rust":
        return f"out.copy_from_slice(&input[..{size}]); k::integrate(&mut 0.0, input[{size}], out, &k::Control::default()).unwrap();"
    return f"double t = 0; __builtin_memcpy(out, in, sizeof(double[{size}])); if (k_integrate(&t, in[{size}], out, 0)) out[0] = 0;"


def ours(problem: Problem, language: str, flags: str, *options: str) -> Future[Path]:
    size, source = len(problem.start), generate(language, ORDER, "--ode", problem.equations, *options)
    return pointwise(language, flags, Shape(size + 1, size), source, call(language, size))


def compare(name: str, problem: Problem, starts: int, timed: bool) -> list[str]:
    """One row of the table. A small problem meets DOP853 too."""
    builds = dict(list(BUILDS.items())[: 3 if timed else 1])
    built = {
        (build, language): ours(problem, language, *how) for build, how in builds.items() for language in LANGUAGES
    }
    inputs, outputs, expected = arrays(problem, starts)
    runners = {key: runner(library, starts, inputs, outputs) for key, library in built.items()}
    runners["heyoka", "compact"] = heyoka(problem, inputs, outputs, compact=True)
    if timed:
        runners["heyoka", "unrolled"] = heyoka(problem, inputs, outputs)
    if name in SMALL:
        runners["DOP853", "Rust"] = runner(peers("native"), starts, inputs, outputs, f"dop853_{name}")
    errors = {}
    for key, contender in runners.items():
        verify({key: contender}, outputs, expected, problem.allowed_error)
        errors[key] = f"{np.median(np.abs(outputs - expected).max(axis=1)):.0e}"
    if not timed:
        return []
    times = nanoseconds(runners, starts * 1000)
    rival = min((key for key in times if key[0] == "heyoka"), key=times.__getitem__)
    cells = {key: f"{figure(time)} ({errors[key]})" for key, time in times.items()}
    row = [name, " / ".join(cells["native", language] for language in LANGUAGES), cells[rival]]
    row += [pair([times[rival] / times[build, language] for language in LANGUAGES]) for build in ("native", "default")]
    row.append(pair([times["dispatch", language] / times["native", language] for language in LANGUAGES]))
    return row + [
        pair([times[key] / times["native", language] for language in LANGUAGES], 1)
        for key in times
        if key[0] == "DOP853"
    ]


HEADER = ["problem", "`integrate`", "heyoka", "native vs heyoka", "default vs heyoka", "time of `dispatch` over native"]


def run(timed: bool) -> str:
    return "\n" + table([*HEADER, "native vs DOP853"], [compare(*case, STARTS, timed) for case in SMALL.items()])
