"""The plots in the window."""
