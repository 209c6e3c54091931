"""Proportional hazards with conditions and hidden differences: PHM, MPHM, and their extended and stratified forms."""

from analytics.hazards.frames import Fit, fit

__all__ = ["Fit", "fit"]
