"""The only place that changes or saves a scoring."""
