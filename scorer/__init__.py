"""Score sleep by hand from EEG and EMG."""

__version__ = "1.0.0"
