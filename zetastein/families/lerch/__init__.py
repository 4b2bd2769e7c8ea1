"""The Zeta distribution, and the distributions that add a cutoff, a shift or both."""
