"""What an assessment is given: the truth, sampled and reported with error."""
