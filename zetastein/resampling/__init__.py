"""Resamplers: each says how unusual a statistic is under the fitted distribution."""
