"""
Does the Stein test reject, whatever β and the estimator?
=========================================================

``GridSearchTest`` runs Ebner and Hlubinka's test for every candidate on the same resamples.
The sample has too many even values.
"""

import pandas as pd

import zetastein as zs

x = zs.alternatives.Zigzag(2, 0.5).rvs(200, random_state=0)
grid = {"beta": [0, 1, 5], "estimator": [zs.MLE(), zs.SteinMoments()]}
search = zs.GridSearchTest(zs.SteinZetaTest(), grid, random_state=0).fit(x)
print(pd.DataFrame(search.results_).to_string())
search.best_test_.plot()

# %%
# Report the search's p-value, which allows for the choice, and not the least one.
print(search.summary().conclusion)
