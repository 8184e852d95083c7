"""The one place that holds the version: the build, the three packages and the manifest read it."""

__version__ = "0.3.0"
