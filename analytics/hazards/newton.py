"""Newton's method for a log-likelihood whose derivatives are known."""

from collections.abc import Callable

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Floats

Derivatives = tuple[float, Floats, Floats]

_MOST_STEPS = 100
_MOST_HALVINGS = 30
_LONGEST_STEP = 3.0
_CONVERGED = 1e-11  # The squared distance to the maximum, in standard errors.
_WITHIN_ROUNDING = 1e-6


def maximise(derivatives: Callable[[Floats], Derivatives], start: Floats) -> tuple[Floats, float, Floats]:
    """The maximum, the value there, and the inverse of the information. Parameters should be of order 1."""
    with np.errstate(all="ignore"):
        at, (value, gradient, hessian) = start, derivatives(start)
        for _ in range(_MOST_STEPS):
            if not (np.isfinite(value) and np.isfinite(hessian).all()):
                break
            # Where the surface is not concave, reversing the curvature's sign still gives a way up.
            curvatures, axes = np.linalg.eigh(-hessian)
            inverse = (axes / np.maximum(np.abs(curvatures), 1e-12)) @ axes.T
            step = inverse @ gradient
            distance = gradient @ step
            if distance < _CONVERGED:
                return at, float(value), inverse
            step *= min(1.0, _LONGEST_STEP / np.abs(step).max())
            for _ in range(_MOST_HALVINGS):
                trial = derivatives(at + step)
                if trial[0] > value:
                    break
                if distance < _WITHIN_ROUNDING:
                    return at, float(value), inverse
                step /= 2
            else:
                break
            at, (value, gradient, hessian) = at + step, trial
    raise NotEnoughData("no_maximum", "The likelihood has no maximum: the failures are too few or too regular.")
