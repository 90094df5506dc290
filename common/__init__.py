"""Errors, units, limits, specs and users' tables, for every layer but the kernels."""
