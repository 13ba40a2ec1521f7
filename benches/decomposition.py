"""`solve` on the paper's pendulum, beside the same recursion in SymPy's sparse polynomial ring."""

import json
from typing import Any

from sympy import QQ, ring

from build import generator, output_of
from timing import figure, nanoseconds, table

PROBLEM = "u'' = -b*sin(u); u(0) = a; u'(0) = 0"
RING, T, B, A, SIN, COS = ring("t,b,a,sin,cos", QQ)


def with_sympy(terms: int) -> list[Any]:
    u, sines, cosines = [A], [SIN], [COS]
    for m in range(terms - 1):
        if m > 0:
            sines.append(sum(j * u[j] * cosines[m - j] for j in range(1, m + 1)) / m)
            cosines.append(-sum(j * u[j] * sines[m - j] for j in range(1, m + 1)) / m)
        integrated = {(n + 2, *rest): c / ((n + 1) * (n + 2)) for (n, *rest), c in sines[m].items()}
        u.append(-B * RING(integrated))
    return u


def with_adomian(terms: int) -> str:
    return output_of(generator(), "solve", PROBLEM, "--terms", str(terms), "--format", "json")


def read(result: dict[str, Any]) -> Any:
    atoms, total = {"t": T, "b": B, "a": A, "sin": SIN, "cos": COS}, RING(0)
    for term in result["terms"]:
        product = RING(QQ(int(term["numerator"]), int(term["denominator"])))
        for factor in term["factors"]:
            product *= atoms[factor.get("symbol") or factor["function"]] ** factor["power"]
        total += product
    return total


def measure(terms: int, timed: bool) -> list[str]:
    if [read(result) for result in json.loads(with_adomian(terms))["results"][:terms]] != with_sympy(terms):
        raise SystemExit("solve disagrees with SymPy")
    if not timed:
        return []

    def ours(repeats: int) -> None:
        for _ in range(repeats):
            with_adomian(terms)

    def theirs(repeats: int) -> None:
        for _ in range(repeats):
            with_sympy(terms)

    own, rival = nanoseconds({"ours": ours, "theirs": theirs}, rounds=15).values()
    return [str(terms), figure(own / 1e6), figure(rival / 1e6), f"{rival / own:.1f}"]


def run(timed: bool) -> str:
    return "\n" + table(["components", "`solve`", "SymPy", "ratio"], [measure(terms, timed) for terms in (11, 30)])
