"""`all` and `Sequence` beside Horner's rule, a hand-written loop, Boost and SymPy."""

import re
from concurrent.futures import Future
from functools import cache
from pathlib import Path

import matplotlib.pyplot as plt
import sympy as sp
from sympy.utilities.iterables import partitions

import reference
from build import LANGUAGES, ROOT, Shape, contender_source, generate, pointwise
from timing import aligned, figure, nanoseconds, pair, runner, table, verify

ORDERS = (4, 10, 20, 32)
POINTS = 16
MAX_EXPANDED = 20
RIVALS = ("horner", "loop", "Boost", "SymPy")
VARIANTS = {
    "default": "default flags",
    "dispatch": "the same with `dispatch`",
    "Sequence": "`Sequence`",
    "loops": "`form = loops`",
}

Times = dict[tuple[str, str], float]


def shape(order: int) -> Shape:
    return Shape(2 * order + 1, order + 1)


def rust_arguments(order: int) -> str:
    return f"input[..{order}].try_into().unwrap(), input[{order}..].try_into().unwrap()"


def kernel(language: str, flags: str, order: int, *options: str) -> Future[Path]:
    source = generate(language, order, "--functions", "all", *options)
    call = {"C": f"k_all(in, in + {order}, out);", "Rust": f"*out = k::all({rust_arguments(order)});"}
    return pointwise(language, flags, shape(order), source, call[language])


def sequence(language: str, flags: str, order: int) -> Future[Path]:
    call = {
        "C": f"""k_sequence s; k_sequence_init(&s, in + {order}); out[0] = in[{order}];
            for (int m = 0; m < {order}; ++m) k_sequence_push(&s, in[m], out + m + 1);""",
        "Rust": f"""let mut s = k::Sequence::new(input[{order}..].try_into().unwrap()); out[0] = input[{order}];
            for m in 0..{order} {{ out[m + 1] = s.push(input[m]).unwrap(); }}""",
    }
    source = generate(language, order, "--functions", "sequence")
    return pointwise(language, flags, shape(order), source, call[language])


@cache
def expanded(order: int) -> str:
    """The paper's form after SymPy's `cse`, with powers written as products."""
    u, d = sp.symbols(f"u:{order + 1}"), sp.symbols(f"d:{order + 1}")

    def polynomial(m: int) -> sp.Expr:
        reduced = [sp.Integer(0)] * (m + 1)
        for parts in partitions(m):
            reduced[sum(parts.values())] += sp.Mul(*(u[i] ** n / sp.factorial(n) for i, n in parts.items()))
        return sp.Add(*(z * d[k] for k, z in enumerate(reduced)))

    def spell(expression: sp.Expr) -> str:
        product = r"pow\((\w+), (\d+)\)"
        return re.sub(product, lambda power: f"({'*'.join([power[1]] * int(power[2]))})", sp.ccode(expression))

    shared, results = sp.cse([polynomial(m) for m in range(order + 1)])
    lines = [f"const double {name} = in[{i}];" for i, name in enumerate(u[1:] + d)]
    lines += [f"const double {name} = {spell(value)};" for name, value in shared]
    return "\n".join(lines + [f"out[{m}] = {spell(value)};" for m, value in enumerate(results)])


def contenders(order: int) -> dict[tuple[str, str], Future[Path]]:
    built, flags = {}, "native"
    for language in LANGUAGES:
        built["all", language] = kernel(language, flags, order)
        built["default", language] = kernel(language, "default", order)
        built["dispatch", language] = kernel(language, "default", order, "--dispatch")
        built["loops", language] = kernel(language, flags, order, "--form", "loops")
        built["Sequence", language] = sequence(language, flags, order)
        built["horner", language] = kernel(language, flags, order, "--scheme", "horner")
    c_order, size = f"enum {{ N = {order} }};\n", shape(order)
    built["loop", "C"] = pointwise("C", flags, size, c_order + contender_source("duan.h"), "duan(in, in + N, out);")
    rust_loop = f"const N: usize = {order};\n" + contender_source("duan.rs")
    built["loop", "Rust"] = pointwise("Rust", flags, size, rust_loop, f"duan({rust_arguments(order)}, out);")
    call = "unpack(jet(0, in).apply_derivatives_nonhorner(N, [in](size_t k) { return in[N + k]; }), out);"
    built["Boost", "C"] = pointwise("C++", flags, size, c_order + contender_source("boost.hpp"), call)
    if order <= MAX_EXPANDED:
        built["SymPy", "C"] = pointwise("C", flags, size, "", expanded(order))
    return built


def best(times: Times, *names: str) -> float:
    return min(time for (name, _), time in times.items() if name in names)


def tables(results: dict[int, Times]) -> str:
    rivals, variants = [], []
    for order, times in results.items():
        own = [times["all", language] for language in LANGUAGES]
        others = [figure(best(times, name)) if (name, "C") in times else "" for name in RIVALS]
        ratios = [pair([best(times, *names) / time for time in own]) for names in (RIVALS[:1], RIVALS[1:])]
        rivals.append([str(order), " / ".join(map(figure, own)), *others, *ratios])
        variants.append(
            [
                str(order),
                *(
                    pair([times[name, language] / times["all", language] for language in LANGUAGES])
                    for name in VARIANTS
                ),
            ]
        )
    first = table(["N", "`all`", *RIVALS, "vs horner", "vs the rest"], rivals)
    return f"\n{first}\nTime over that of native `all`:\n\n" + table(["N", *VARIANTS.values()], variants)


def plot(results: dict[int, Times]) -> None:
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "adomian"})
    picture, axes = plt.subplots(figsize=(7.5, 4.2), layout="constrained")
    labels = {"all": "adomian all", "Sequence": "adomian Sequence", "horner": "unrolled Horner", "loop": "Duan's loop"}
    for name, marker in zip(("all", "Sequence", *RIVALS), "os^vDx", strict=True):
        orders = [order for order, times in results.items() if (name, "C") in times]
        slowdowns = [best(results[order], name) / best(results[order], "all") for order in orders]
        axes.loglog(
            orders, slowdowns, marker=marker, label=labels.get(name, name), linewidth=3 if name == "all" else 1.5
        )
    axes.set(xlabel="order N", ylabel="time relative to all (lower is faster)", title="A_0 to A_N in f64, native flags")
    axes.minorticks_off()
    axes.set_xticks(ORDERS, map(str, ORDERS))
    axes.set_yticks([1, 2, 5, 10, 20, 50], ["1", "2", "5", "10", "20", "50"])
    axes.grid(alpha=0.3)
    picture.legend(loc="outside right upper", frameon=False)
    picture.savefig(ROOT / "docs" / "performance.svg", metadata={"Date": None})


def run(timed: bool) -> str:
    built = {order: contenders(order) for order in (ORDERS if timed else (10,))}
    ready = {}
    for order, libraries in built.items():
        inputs, outputs = reference.random_points(POINTS, 2 * order + 1), aligned(POINTS, order + 1)
        ready[order] = {name: runner(library, POINTS, inputs, outputs) for name, library in libraries.items()}
        verify(ready[order], outputs, *reference.polynomials(inputs))
    if not timed:
        return ""
    results = {order: nanoseconds(runners, POINTS) for order, runners in ready.items()}
    plot(results)
    return tables(results)
