from scipy.stats import qmc

from analytics.forecast.sobol import sobol_points


def test_they_are_scipys():
    assert sobol_points().tolist() == qmc.Sobol(5, scramble=False).random(128).tolist()
