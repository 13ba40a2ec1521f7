"""Python kernels on fractions, SymPy values and NumPy arrays."""

from fractions import Fraction

import numpy as np
import sympy as sp

from support import output


def module(*options):
    names = {}
    exec(output("generate", *options, "--lang", "python"), names)  # noqa: S102 - running the module is the test
    return names


x, u, d = sp.Symbol("x"), sp.symbols("u:6"), sp.symbols("d:6")
series = sum(own * x**k for k, own in enumerate(u))
taylor = sp.expand(sum(d[k] * (series - u[0]) ** k / sp.factorial(k) for k in range(6)))
assert [sp.expand(a) for a in module(5)["all"](u[1:], d)] == [taylor.coeff(x, m) for m in range(6)]

point = [Fraction(k + 1, 3) for k in range(6)]
found = module(5, "--f", "u^2/(1 + u) + 1/3")["all"](point)
formula = (series**2 / (1 + series) + sp.Rational(1, 3)).subs(dict(zip(u, point, strict=True)))
assert all(isinstance(a, Fraction) for a in found)
assert found == [formula.diff(x, m).subs(x, 0) / sp.factorial(m) for m in range(6)]

starts = np.array([0.0, 0.5, -2.0])
found = module(2, "--f", "sin(u) + abs(u)")["a2"]([starts, np.ones(3), 2.0])
assert np.allclose(found, -np.sin(starts) / 2 + 2 * np.cos(starts) + [2, 2, -2], rtol=1e-15)
print("Python is exact")
