"""Lengths of bracing found by simulating whole houses."""
