"""Published experiments, each run into a folder with a summary and a page."""
