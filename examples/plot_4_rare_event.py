"""
How likely is an outage this large?
===================================

We have 2,000 outages, and ask about one that hits 20,000 customers.
"""

import numpy as np

import zetastein as zs

customers = np.ceil(20 * np.random.default_rng(0).pareto(1.4, 2000))
tail = zs.TailExponent().fit(customers)
zs.plotting.plot_return_levels(tail)

# %%
# Beyond the data the tail may end or grow heavier, so report the interval.
chance, low, high = tail.exceedance_probability(20_000, 1000)
print(f"Chance among the next 1,000: {chance:.0%} (95% CI {low:.0%} to {high:.0%}).")
