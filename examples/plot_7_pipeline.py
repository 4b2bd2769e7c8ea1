"""
Does my model's assumption hold?
================================

``RegressionTest`` ends a pipeline. Here the exponent is a curve in age, and the model a line.
"""

import numpy as np
import pandas as pd
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PolynomialFeatures, StandardScaler

import zetastein as zs

rng = np.random.default_rng(0)
X = pd.DataFrame({"age": rng.uniform(20, 80, 1000)})
y = rng.zipf(1 + np.exp(((X["age"] - 50) / 30) ** 2))

scaler = StandardScaler().set_output(transform="pandas")
test = make_pipeline(scaler, zs.RegressionTest(random_state=0)).fit(X, y)[-1]
print(test.summary().conclusion)

# %%
# We take the advice.
square = PolynomialFeatures(2, include_bias=False).set_output(transform="pandas")
test = make_pipeline(scaler, square, zs.RegressionTest(random_state=0)).fit(X, y)[-1]
test.estimator_.plot("age^2")
print(test.summary().conclusion)
