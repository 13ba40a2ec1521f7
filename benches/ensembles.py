"""`integrate_batch` beside a loop and heyoka's batch mode, and `next_event` beside heyoka's events."""

from typing import Any

import heyoka as hy
import numpy as np

import integrators
from build import LANGUAGES, Shape, exported, generate, library, pointwise
from models import HENON_HEILES, SMALL, Problem
from timing import Array, Runner, figure, nanoseconds, pair, runner, table, verify

PROBLEMS = 64


def batch_call(language: str, size: int) -> str:
    if language == "Rust":
        return f"""let mut y: [[f64; {PROBLEMS}]; {size}] = std::array::from_fn(|i| std::array::from_fn(|p| *input.add(p * {size + 1} + i)));
            let (mut t, mut results) = ([0.0; {PROBLEMS}], [Ok(()); {PROBLEMS}]);
            k::integrate_batch(&mut t, *input.add({size}), y.each_mut().map(|row| &mut row[..]), &Default::default(), &mut results).unwrap();
            for p in 0..points {{ for i in 0..{size} {{ *out.add(p * {size} + i) = y[i][p]; }} }}"""
    return f"""double t[{PROBLEMS}] = {{0}}, y[{size}][{PROBLEMS}], *rows[{size}]; int status[{PROBLEMS}];
        for (int i = 0; i < {size}; ++i) {{ rows[i] = y[i]; for (size_t p = 0; p < points; ++p) y[i][p] = in[p * {size + 1} + i]; }}
        k_integrate_batch(points, t, in[{size}], rows, 0, status);
        for (int i = 0; i < {size}; ++i) for (size_t p = 0; p < points; ++p) out[p * {size} + i] = y[i][p];"""


def heyoka_batch(problem: Problem, inputs: Array, outputs: Array, lanes: int) -> Runner:
    integrator = hy.taylor_adaptive_batch(problem.system(), inputs[:lanes, :-1].T.copy())

    def propagate(repeats: int) -> None:
        for _ in range(repeats):
            for first in range(0, PROBLEMS, lanes):
                integrator.set_time(0.0)
                integrator.state[:] = inputs[first : first + lanes, :-1].T
                integrator.propagate_until(float(problem.end))
                outputs[first : first + lanes] = integrator.state.T

    return propagate


def ensemble(name: str, timed: bool) -> list[str]:
    problem = SMALL[name]
    built = {("loop", language): integrators.ours(problem, language, "native") for language in LANGUAGES}
    for language in LANGUAGES:
        source = generate(language, 20, "--ode", problem.equations, "--functions", "batch")
        built["batch", language] = library(
            language, "native", source + exported(language, batch_call(language, len(problem.start)))
        )
    inputs, outputs, expected = integrators.arrays(problem, PROBLEMS)
    runners = {key: runner(own, PROBLEMS, inputs, outputs) for key, own in built.items()}
    runners |= {
        ("heyoka", str(lanes)): heyoka_batch(problem, inputs, outputs, lanes)
        for lanes in ((4, 8, 16) if timed else (4,))
    }
    verify(runners, outputs, expected, problem.allowed_error)
    if not timed:
        return []
    times = nanoseconds(runners, PROBLEMS * 1000)
    rival, own = (
        min(time for (who, _), time in times.items() if who == "heyoka"),
        [times["batch", language] for language in LANGUAGES],
    )
    loops = [times["loop", language] / times["batch", language] for language in LANGUAGES]
    return [
        f"`integrate_batch`, {name}",
        " / ".join(map(figure, own)),
        figure(rival),
        pair([rival / time for time in own]),
        pair(loops),
    ]


def heyoka_section(outputs: Array, is_terminal: bool) -> Runner:
    """Counts the crossings of x = 0 and adds up their times."""

    def record(_: Any, time: float, __: int) -> None:
        outputs[:] += (1, time)

    system = HENON_HEILES.system()
    events = (
        {"t_events": [hy.t_event(system[0][0])]} if is_terminal else {"nt_events": [hy.nt_event(system[0][0], record)]}
    )
    integrator, end = hy.taylor_adaptive(system, HENON_HEILES.start, **events), float(HENON_HEILES.end)

    def propagate(repeats: int) -> None:
        for _ in range(repeats):
            integrator.time, integrator.state[:], outputs[:], count, total = 0.0, HENON_HEILES.start, 0, 0, 0.0
            integrator.reset_cooldowns() if is_terminal else None
            while integrator.propagate_until(end)[0] != hy.taylor_outcome.time_limit:
                count, total = count + 1, total + integrator.time
            outputs[:] += (count, total)

    return propagate


def section(timed: bool) -> list[str]:
    calls = {
        "C": f"""double t = 0, y[4] = {{in[0], in[1], in[2], in[3]}}; k_event hit; out[0] = out[1] = 0;
            while (!k_next_event(&t, {HENON_HEILES.end}, y, 0, &hit) && hit.index >= 0) {{ out[0] += 1; out[1] += t; }}""",
        "Rust": f"""let (mut t, mut y) = (0.0, *input); *out = [0.0; 2];
            while k::next_event(&mut t, {HENON_HEILES.end}.0, &mut y, &Default::default()).unwrap().is_some() {{ *out = [out[0] + 1.0, out[1] + t]; }}""",
    }
    inputs, outputs = np.array(HENON_HEILES.start), np.zeros(2)
    sources = {
        language: generate(language, 20, "--ode", HENON_HEILES.equations, "--events", "x") for language in LANGUAGES
    }
    runners = {
        language: runner(pointwise(language, "native", Shape(4, 2), sources[language], call), 1, inputs, outputs)
        for language, call in calls.items()
    }
    runners |= {"terminal": heyoka_section(outputs, True), "callback": heyoka_section(outputs, False)}
    runners["callback"](1)
    verify(runners, outputs, outputs.copy(), 1e-7)
    if not timed:
        return []
    # With its events never firing, heyoka makes no call into Python, so this is less than its true cost.
    system = HENON_HEILES.system()
    quiet = hy.taylor_adaptive(system, HENON_HEILES.start, t_events=[hy.t_event(system[0][0] - 9.0)])

    def without_python(repeats: int) -> None:
        for _ in range(repeats):
            quiet.time, quiet.state[:] = 0.0, HENON_HEILES.start
            quiet.propagate_until(float(HENON_HEILES.end))

    times = nanoseconds(runners | {"quiet": without_python}, 1000)
    own, rival = [times[language] for language in LANGUAGES], min(times["terminal"], times["callback"])
    against = (
        f"{pair([rival / time for time in own])} (with no crossing: {pair([times['quiet'] / time for time in own])})"
    )
    return ["`next_event`, Hénon-Heiles", " / ".join(map(figure, own)), figure(rival), against, ""]


def run(timed: bool) -> str:
    rows = [ensemble("lorenz", timed), ensemble("kepler", timed), section(timed)]
    return "\n" + table(["task", "ours", "heyoka", "vs heyoka", "vs a loop over `integrate`"], rows)
