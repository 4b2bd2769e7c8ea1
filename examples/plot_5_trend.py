"""
Is the tail getting heavier?
============================

The exponent falls with the year. Coastal events are three times as large, with the same exponent.
"""

import numpy as np
import pandas as pd

import zetastein as zs

rng = np.random.default_rng(0)
X = pd.DataFrame({"year": rng.integers(1990, 2021, 20_000), "coast": rng.integers(0, 2, 20_000)})
s = 2.8 - 0.025 * (X["year"] - 1990)
deaths = np.ceil(5 * 3 ** X["coast"] * rng.pareto(s - 1))

model = zs.TailRegressor().fit(X, deaths)
model.plot("year")

# %%
# The summary, which also has the coefficients, tells a change of exponent from one of scale.
print(model.summary().conclusion)
