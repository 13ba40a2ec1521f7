"""The worst error of each scheme, in units of 2^-53 times the sum of the absolute terms."""

import numpy as np

import any_f
import reference
from timing import Array, aligned, runner, table

POINTS = 2000


def kinds(order: int) -> dict[str, Array]:
    dense, chance = reference.random_points(POINTS, 2 * order + 1), np.random.default_rng(order)
    sparse, mixed, single = dense.copy(), dense.copy(), dense.copy()
    sparse[:, :order] *= chance.random((POINTS, order)) < 0.3
    mixed *= 10.0 ** chance.uniform(-3, 3, dense.shape)
    single[:, :order] *= np.arange(order) == chance.integers(0, min(order, 8), (POINTS, 1))
    return {"dense": dense, "sparse": sparse, "mixed": mixed, "single": single}


def worst(order: int, scheme: str, inputs: Array) -> str:
    outputs = aligned(POINTS, order + 1)
    runner(any_f.kernel("Rust", "native", order, "--scheme", scheme), POINTS, inputs, outputs)(1)
    expected, allowed = reference.polynomials(inputs)
    shares = np.abs(outputs - expected)[allowed > 0] / allowed[allowed > 0]
    return f"{shares.max() * 16 * (order + 1):,.0f}"


def run(timed: bool) -> str:
    rows = [
        [str(order), str(16 * (order + 1))]
        + [
            " / ".join(worst(order, scheme, inputs) for scheme in ("blocks", "graeffe", "auto"))
            for inputs in kinds(order).values()
        ]
        for order in ((14, 20, 32) if timed else ())
    ]
    return "\n" + table(["N", "16(N+1)", "dense", "sparse", "mixed magnitudes", "one nonzero u_i"], rows)
