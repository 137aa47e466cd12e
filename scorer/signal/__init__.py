"""Filters, robust scale, spectra and features."""
