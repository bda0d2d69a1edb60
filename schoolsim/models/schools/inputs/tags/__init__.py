"""Tag releases, and real recaptures."""
