"""Compares the real programs with theory, laboratories and the field. See scripts/validate."""
