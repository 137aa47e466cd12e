"""Measures a scoring: statistics, agreement and plausibility."""
