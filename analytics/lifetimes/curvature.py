"""From the curvature of a log-likelihood to the covariance of its estimates."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from analytics.lifetimes.distribution import no_maximum
from analytics.lifetimes.sample import Array


def hessian(function: Callable[[Array], float], point: Array, steps: Array) -> Array:
    return derivatives(function, point, steps)[2]


def derivatives(function: Callable[[Array], float], point: Array, steps: Array) -> tuple[float, Array, Array]:
    """The value, the gradient and the Hessian, by central differences."""
    moves, value = np.diag(steps), function(point)
    up, down = (np.array([function(point + sign * move) for move in moves]) for sign in (1, -1))
    bends = up + down - 2 * value
    second = np.diag(bends)
    for i, j in combinations(range(len(steps)), 2):
        both = function(point + moves[i] + moves[j]) + function(point - moves[i] - moves[j]) - 2 * value
        second[i, j] = second[j, i] = (both - bends[i] - bends[j]) / 2
    return value, (up - down) / (2 * steps), second / np.outer(steps, steps)


def covariance_from(information: Array) -> Array:
    """The inverse, which is positive definite only at a true maximum."""
    try:
        covariance = np.linalg.inv(information).astype(np.float64)
        np.linalg.cholesky(covariance)
    except np.linalg.LinAlgError:
        raise no_maximum() from None
    if not np.isfinite(covariance).all():
        raise no_maximum()
    return covariance
