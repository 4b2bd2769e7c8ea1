"""The fitted Zeta tail against alternative distributions."""
