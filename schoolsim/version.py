"""Version numbers of the package and of the files it writes."""

__version__ = "0.3.0"

FORMAT_VERSION = 3
"""Of scenario files and run folders. Raise it only together with a tested migration."""
