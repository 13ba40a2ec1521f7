"""Runs the `sympy` format as it is, and compares it with SymPy's own results and the paper's."""

import json
from pathlib import Path

import sympy as sp

from support import run

PAPER = json.loads((Path(__file__).parent.parent / "data" / "tables.json").read_text())["pendulum"]
x, t, a = sp.symbols("x t a")
u = sp.symbols("u_:12")


def reduced(m, k):
    return sp.bell(m, k, [sp.factorial(i) * u[i] for i in range(1, m - k + 2)]) / sp.factorial(m)


def assert_equal(found, expected):
    assert sp.expand(found - expected) == 0, (found, expected)


def assert_close(found, expected):
    symbols = sorted(found.free_symbols | expected.free_symbols, key=str)
    point = {symbol: sp.Rational(3 + i, 23) for i, symbol in enumerate(symbols)}
    assert abs(sp.N((found - expected).subs(point), 50)) < 1e-35, (found, expected)


names = run("show", "10", "--all")
for m in range(11):
    assert_equal(names[f"A_{m}"], sum(reduced(m, k) * sp.Symbol(f"F_{k}") for k in range(m + 1)))
assert_equal(run("show", "7", "--k", "2")["Z_7_2"], reduced(7, 2))
for j in range(8):
    diagonal = run("show", "--diagonal", str(j))["Z"]
    for m in range(j + 1, 12):
        assert_equal(diagonal.subs("m", m), reduced(m, m - j))

S, infected, gamma, rate, n, v = sp.symbols("S I gamma lambda n v")
for text, variables, formula in [
    ("sin(v)", [v], sp.sin(v)),
    ("v^n - v^3/4", [v], v**n - v**3 / 4),
    ("exp(v/(1 + lambda*v)) + log2(v)", [v], sp.exp(v / (1 + rate * v)) + sp.log(v, 2)),
    ("sqrt(v) + tanh(v) + asin(v) + sigmoid(v)", [v], sp.sqrt(v) + sp.tanh(v) + sp.asin(v) + 1 / (1 + sp.exp(-v))),
    ("v^(1/3) + atanh(v) + acosh(2 + v) + 2^v", [v], sp.cbrt(v) + sp.atanh(v) + sp.acosh(2 + v) + 2**v),
    ("lambda*S*I/(1 + I) - gamma*I", [S, infected], rate * S * infected / (1 + infected) - gamma * infected),
    ("atan2(S, I) + hypot(S, I)", [S, infected], sp.atan2(S, infected) + sp.sqrt(S**2 + infected**2)),
]:
    series = {name: sum(sp.Symbol(f"{name}_{i}") * x**i for i in range(4)) for name in variables}
    expected = sp.diff(formula.subs(series), x, 3).subs(x, 0) / 6
    assert_close(run("show", "3", "--f", text, "--vars", ",".join(map(str, variables)))["A_3"], expected)

names = run("solve", PAPER["problem"].replace(",", ";"), "--terms", "11")
for m, component in enumerate(PAPER["components"]):
    difference = sp.expand(sp.expand_trig(names[f"u_{m}"] - sp.sympify(component)))
    assert sp.rem(difference, sp.sin(a) ** 2 + sp.cos(a) ** 2 - 1, sp.cos(a)) == 0, m
for option, key in [("--set=a=pi/2", "sum_at_a_half_pi"), ("--expand=a=3", "sum_to_third_order_in_a")]:
    assert_equal(run("solve", PAPER["problem"].replace(",", ";"), "--terms", "11", option)["u"], sp.sympify(PAPER[key]))

names = run("solve", "S' = -lambda*S; I' = gamma*sp; S(0) = 1; I(0) = 0", "--terms", "3")
assert_equal(names["S"], 1 - rate * t + (rate * t) ** 2 / 2)
assert_equal(names["I"], gamma * sp.Symbol("sp") * t)
deep = run("show", "1", "--f", "(a+b+c+d+u)^15")["A_1"]
assert deep.subs(dict.fromkeys(deep.free_symbols, 1)) == 15 * 5**14
print("SymPy agrees")
