"""
Is my network scale-free?
=========================

Preferential attachment gives degrees whose tail falls as :math:`k^{-3}`.
"""

import networkx as nx

import zetastein as zs

network = nx.barabasi_albert_graph(20_000, 2, seed=1)
found = zs.report(sorted(degree for _, degree in network.degree))
found.plot()

# %%
# The degrees of one network are not independent, so the interval is approximate.
print(found.answer)
