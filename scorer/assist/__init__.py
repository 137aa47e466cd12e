"""Proposes stages, microarousals, artefacts and waveform events."""
