"""Families of distributions, each in one file. Zeta's own, which has fits by hand, is the folder
`lerch`."""

LERCH_FAMILIES = ("zeta", "cutoff", "mandelbrot", "lerch")
# Each of the others with its module and class. The command line reads this before numpy is loaded.
OTHER_FAMILIES = {
    "lognormal": "lognormal.Lognormal",
    "geometric": "geometric.Geometric",
    "poisson": "poisson.Poisson",
    "yule_simon": "yule_simon.YuleSimon",
    "weibull": "weibull.Weibull",
    "logseries": "logseries.LogSeries",
    "negative_binomial": "negative_binomial.NegativeBinomial",
    "generalised_pareto": "pareto.GeneralisedPareto",
}
