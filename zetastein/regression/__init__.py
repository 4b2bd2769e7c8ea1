"""Regressions of an exponent on covariates, and a test of their fit."""
