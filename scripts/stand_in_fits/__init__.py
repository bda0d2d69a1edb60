"""One module for each table of data/stand_in/, with its `COMMENT` and its `fit(pacific)`."""
