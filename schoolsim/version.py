"""Version numbers of the package and of the files it writes."""

__version__ = "0.2.0"

FORMAT_VERSION = 2
"""Of scenario files and run folders. Raise it only together with a tested migration."""
