"""`batch` beside Horner's rule and the machine's peak in cache, and beside `all` from memory."""

import re
from concurrent.futures import Future
from pathlib import Path

import numpy as np

import any_f
import reference
from build import LANGUAGES, Shape, contender_source, exported, generate, library, pointwise
from timing import Runner, aligned, figure, nanoseconds, pair, runner, table, verify

# Five vectors of AVX-512, so that the rows of the low orders fit the first cache.
CACHED_POINTS = 40
STREAMED_ORDER = 20
PEAK_OPERATIONS = 1200


def rows(language: str, order: int) -> str:
    """Declares the rows u, d and a, which lie `points` apart."""
    if language == "Rust":
        return f"""let row = |k: usize| std::slice::from_raw_parts(input.add(k * points), points);
            let u: [_; {order}] = std::array::from_fn(row);
            let d: [_; {order + 1}] = std::array::from_fn(|k| row({order} + k));
            #[allow(unused_mut)]
            let mut a: [_; {order + 1}] = std::array::from_fn(|m| std::slice::from_raw_parts_mut(out.add(m * points), points));"""
    return f"""const double *u[{2 * order + 1}], **d = u + {order}; double *a[{order + 1}];
        for (size_t k = 0; k <= {2 * order}; ++k) u[k] = in + k * points;
        for (size_t m = 0; m <= {order}; ++m) a[m] = out + m * points;"""


def batch(language: str, flags: str, order: int, *options: str) -> Future[Path]:
    call = {"C": "k_batch(points, u, d, a);", "Rust": "k::batch(u, d, a).unwrap();"}[language]
    source = generate(language, order, "--functions", "batch", *options)
    return library(language, flags, source + exported(language, rows(language, order) + call))


def loop_over_all(language: str, order: int) -> Future[Path]:
    loop = {
        "C": f"""for (size_t i = 0; i < points; ++i) {{
            double point[{2 * order + 1}], values[{order + 1}];
            for (int k = 0; k <= {2 * order}; ++k) point[k] = u[k][i];
            k_all(point, point + {order}, values);
            for (int m = 0; m <= {order}; ++m) a[m][i] = values[m];
        }} (void)d;""",
        "Rust": """for i in 0..points {
            let values = k::all(&u.map(|row| row[i]), &d.map(|row| row[i]));
            for (row, value) in a.iter_mut().zip(values) { row[i] = value; }
        }""",
    }[language]
    source = generate(language, order, "--functions", "all")
    return library(language, "native", source + exported(language, rows(language, order) + loop))


def on_rows(
    libraries: dict[tuple[str, str], Future[Path]], order: int, points: int, offset: int = 0
) -> dict[tuple[str, str], Runner]:
    sample = reference.random_points(CACHED_POINTS, 2 * order + 1)
    inputs, outputs = aligned(2 * order + 1, points, offset), aligned(order + 1, points, offset)
    repeated = np.arange(points) % CACHED_POINTS
    inputs[:] = sample[repeated].T
    runners = {name: runner(built, points, inputs, outputs) for name, built in libraries.items()}
    expected, allowed = (values[repeated].T for values in reference.polynomials(sample))
    verify(runners, outputs, expected, allowed)
    return runners


def peak(lanes: int) -> Runner:
    source = f"#define BYTES {8 * lanes}\n" + contender_source("peak.h")
    built = pointwise("C", "native", Shape(2, 1), source, "peak(in, out);")
    return runner(built, CACHED_POINTS, aligned(CACHED_POINTS, 2) + 0.5, aligned(CACHED_POINTS, 1))


def cached(orders: tuple[int, ...], timed: bool) -> str:
    variants = {"native": ["native"], "avx2": ["avx2"], "default": ["default"], "dispatch": ["default", "--dispatch"]}
    built = {
        order: {
            (name, language): batch(language, flags, order, *options)
            for name, (flags, *options) in variants.items()
            for language in LANGUAGES
        }
        for order in orders
    }
    ready = {order: on_rows(built[order], order, CACHED_POINTS) for order in orders}
    if not timed:
        return ""
    lanes = 8 if "avx512f" in Path("/proc/cpuinfo").read_text() else 4
    lines = []
    for order, runners in ready.items():
        inputs, outputs = reference.random_points(CACHED_POINTS, 2 * order + 1), aligned(CACHED_POINTS, order + 1)
        horner = {
            ("horner", name): runner(
                any_f.kernel(name, "native", order, "--scheme", "horner"), CACHED_POINTS, inputs, outputs
            )
            for name in LANGUAGES
        }
        verify(horner, outputs, *reference.polynomials(inputs))
        times = nanoseconds(runners | horner | {("peak", "C"): peak(lanes)}, CACHED_POINTS)
        ideal = (
            int(re.findall(r"(\d+) multiplications", generate("C", order))[0])
            * times["peak", "C"]
            / PEAK_OPERATIONS
            / lanes
        )
        line = [str(order), " / ".join(figure(times["native", name]) for name in LANGUAGES)]
        line += [
            pair([any_f.best(times, "horner") / times[flags, name] for name in LANGUAGES], 1)
            for flags in ("native", "avx2", "default")
        ]
        line.append(pair([times["dispatch", name] / times["native", name] for name in LANGUAGES]))
        lines.append([*line, " / ".join(f"{ideal / times['native', name]:.0%}" for name in LANGUAGES)])
    header = [
        "N",
        "`batch`",
        "native vs horner",
        "AVX2 vs horner",
        "default vs horner",
        "time of `dispatch` over native",
    ]
    return "\nIn cache:\n\n" + table([*header, "share of peak"], lines)


def streamed(order: int, sizes: tuple[int, ...], timed: bool) -> str:
    built = {("batch", name): batch(name, "native", order) for name in LANGUAGES}
    built |= {("loop", name): loop_over_all(name, order) for name in LANGUAGES}
    lines = []
    for points in sizes:
        # Two numbers into a cache line is where `malloc` puts a large array.
        runners = on_rows(built, order, points, offset=2)
        if timed:
            times = nanoseconds(runners, points, rounds=7)
            loop = any_f.best(times, "loop")
            own = [times["batch", name] for name in LANGUAGES]
            lines.append(
                [f"{points:,}", " / ".join(map(figure, own)), figure(loop), pair([loop / time for time in own])]
            )
    return f"\nFrom memory, at N = {order}:\n\n" + table(["points", "`batch`", "loop over `all`", "ratio"], lines)


def run(timed: bool) -> str:
    if timed:
        return cached(any_f.ORDERS, timed) + streamed(STREAMED_ORDER, (1_000_000, 1 << 20), timed)
    return cached((10,), timed) + streamed(10, (1001,), timed)
