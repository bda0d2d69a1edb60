"""Outside programs: how their files are written, run and read. None of them sees the truth."""
