"""
Where do my avalanches end?
===========================

Each event sets off two more with the chance 0.49. Theory gives the sizes the exponent 1.5, and a
cutoff.
"""

import numpy as np

import zetastein as zs

rng = np.random.default_rng(0)
active = np.ones(10_000, dtype=int)
sizes = active.copy()
while active.any():
    active = 2 * rng.binomial(active, 0.49)
    sizes += active

found = zs.report(sizes)
found.plot()

# %%
# ``TailExponent().fit(sizes).cutoff_`` has these figures.
print(found.answer)
