"""Five-stage pre-scoring. Each method's module has ``suggest(recording, settings, progress)``."""
