"""Estimators: each turns a sample into a fitted distribution, support included."""
