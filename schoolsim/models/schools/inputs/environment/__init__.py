"""SST, the SOI, habitat and the other fields that the fish feel."""
