"""The true stock as an assessment would see it: by quarter, zone and quarterly age, with its reference points."""
