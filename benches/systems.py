"""Larger systems: their speed beside heyoka, and what they cost to build as they grow."""

import tempfile
from pathlib import Path

import numpy as np

import integrators
from build import LANGUAGES, Shape, compiler, generate, generator, pointwise, pointwise_source
from generation import cost
from models import LARGE, Problem, lorenz96, planets
from timing import nanoseconds, pair, runner, table

STARTS = 4
GROWING = {**LARGE, "twenty bodies": planets(20, 100), "Lorenz-96, 1,000 states": lorenz96(1000)}
CONVOLUTIONS = {
    "six planets": 15 * 7,
    "twenty bodies": 190 * 7,
    "Lorenz-96, 40 states": 40,
    "Lorenz-96, 1,000 states": 1000,
}


def build_costs(problem: Problem, language: str, folder: Path) -> list[str]:
    size, options = len(problem.start), ["--ode", problem.equations]
    seconds, _ = cost(generator(), "generate", "20", "--lang", language, *options)
    source = pointwise_source(
        language, Shape(size + 1, size), generate(language, 20, *options), integrators.call(language, size)
    )
    return [seconds, *cost(*compiler(language, "native"), "-o", folder / "k.so", source=source)]


def step_times(problem: Problem) -> list[float]:
    """Nanoseconds for a step, from 64 whose length is capped."""
    size, length = len(problem.start), 2.0**-10
    calls = {
        "C": f"""double t = 0; k_control control = {{0, {length}, 0}}; __builtin_memcpy(out, in, sizeof(double[{size}]));
            k_integrate(&t, {64 * length}, out, &control);""",
        "Rust": f"*out = *input; k::integrate(&mut 0.0, {64 * length}, out, &k::Control {{ max_step: {length}, ..Default::default() }}).unwrap();",
    }
    built = {
        language: pointwise(
            language, "native", Shape(size, size), generate(language, 20, "--ode", problem.equations), call
        )
        for language, call in calls.items()
    }
    inputs, outputs = np.array(problem.start), np.zeros(size)
    return list(
        nanoseconds({language: runner(library, 1, inputs, outputs) for language, library in built.items()}, 64).values()
    )


def growth() -> str:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, problem in GROWING.items():
            costs = [
                " / ".join(cells)
                for cells in zip(*(build_costs(problem, language, Path(folder)) for language in LANGUAGES), strict=True)
            ]
            each = pair([time / CONVOLUTIONS[name] for time in step_times(problem)], 0) if name in CONVOLUTIONS else ""
            rows.append([name, *costs, each])
    return table(
        ["problem", "generating, s", "optimised build, s", "its memory, MB", "ns per step and convolution"], rows
    )


def run(timed: bool) -> str:
    speeds = table(integrators.HEADER, [integrators.compare(*case, STARTS, timed) for case in LARGE.items()])
    return f"\n{speeds}\n{growth()}" if timed else ""
