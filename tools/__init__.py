"""Scripts that run before the package is installed."""
