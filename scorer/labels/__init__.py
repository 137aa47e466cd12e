"""Stages, schemes, scorings, events and their file formats."""
