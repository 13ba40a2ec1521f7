"""Checks contenders against a reference, then times them in turn."""

import ctypes
import time
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import Future
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# Does the work the given number of times.
Runner = Callable[[int], None]
Key = TypeVar("Key", bound=Hashable)

ROUNDS = 41
SECONDS_PER_TURN = 0.002


def runner(library: Future[Path], points: int, inputs: Array, outputs: Array, symbol: str = "run") -> Runner:
    function = ctypes.CDLL(str(library.result()))[symbol]
    function.argtypes = [ctypes.c_size_t, ctypes.c_size_t, ctypes.c_void_p, ctypes.c_void_p]
    function.restype = None
    source, target = inputs.ctypes.data_as(ctypes.c_void_p), outputs.ctypes.data_as(ctypes.c_void_p)
    return lambda repeats: function(repeats, points, source, target)


def verify(runners: Mapping[Key, Runner], outputs: Array, expected: Array, allowed: Array | float) -> None:
    for name, run in runners.items():
        outputs.fill(np.nan)
        run(1)
        if not np.all(np.abs(outputs - expected) <= allowed):
            raise SystemExit(f"{name} disagrees with the reference")


def nanoseconds(runners: Mapping[Key, Runner], points: int = 1, rounds: int = ROUNDS) -> dict[Key, float]:
    """The median time per point. Contenders take turns, so that drift hits all alike."""

    def seconds(run: Runner, repeats: int) -> float:
        start = time.perf_counter()
        run(repeats)
        return (time.perf_counter() - start) / repeats

    repeats = dict.fromkeys(runners, 1)
    for name, run in runners.items():
        # One stall must not pass for a slow contender.
        while min(seconds(run, repeats[name]) for _ in range(3)) * repeats[name] < SECONDS_PER_TURN:
            repeats[name] *= 2
    turns = [[seconds(run, repeats[name]) for name, run in runners.items()] for _ in range(rounds)]
    return dict(zip(runners, np.median(turns, axis=0) * 1e9 / points, strict=True))


def aligned(rows: int, columns: int, offset: int = 0) -> Array:
    """Zeros that start `offset` numbers into a cache line, so that runs repeat."""
    storage = np.zeros(rows * columns + 16)
    start = -storage.ctypes.data % 64 // 8 + offset
    return storage[start : start + rows * columns].reshape(rows, columns)


def table(header: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}"


def pair(values: list[float], digits: int = 2) -> str:
    """A ratio for C and one for Rust."""
    return " / ".join(f"{value:.{digits}f}" for value in values)
