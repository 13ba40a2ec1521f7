"""Seeded inputs, and A_0..A_N from the definition in extended precision."""

import math

import numpy as np

from timing import Array


def random_points(points: int, columns: int) -> Array:
    return np.random.default_rng(2009).uniform(-1, 1, (points, columns))


def composed(u: Array, coefficients: Array) -> Array:
    """The series of the sum of c_k w^k at each point, where w has the components `u`."""
    order = u.shape[1]
    total = np.zeros(coefficients.shape, np.longdouble)
    for k in reversed(range(order + 1)):
        product = np.zeros_like(total)
        product[:, 0] = coefficients[:, k]
        for i in range(1, order + 1):
            product[:, i:] += u[:, i - 1 : i] * total[:, :-i]
        total = product
    return total.astype(np.float64)


def polynomials(inputs: Array) -> tuple[Array, Array]:
    """The values for rows of u and d, and the error that the documented bound allows."""
    order = inputs.shape[1] // 2
    u, coefficients = inputs[:, :order], inputs[:, order:] / [float(math.factorial(k)) for k in range(order + 1)]
    return composed(u, coefficients), 16 * (order + 1) * 2.0**-53 * composed(np.abs(u), np.abs(coefficients))
