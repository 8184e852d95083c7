import numpy as np
from matplotlib.figure import Figure

from experiments.reporting.regret_plots import scale_values


def test_an_axis_may_reach_the_least_double():
    figure, weights = Figure(), np.array([5e-308, 0.5])
    ax = figure.subplots()
    ax.plot(weights)
    scale_values(ax, "y", weights)
    figure.draw_without_rendering()
    assert [*map(ax.yaxis.get_major_formatter(), (0.0, 1e-300))] == ["", "10⁻³⁰⁰"]
