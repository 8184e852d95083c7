"""Mixing predictors under log loss, where minus the log-wealth is the length of a code."""
