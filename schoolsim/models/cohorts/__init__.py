"""The age x area x season x stock operating model."""
