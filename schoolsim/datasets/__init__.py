"""What truth.nc and observed.nc hold: their variables, time steps and stocks."""
