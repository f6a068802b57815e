"""What every room shares: errors, the clock, settings, stations, samples, rows, the grid and the variables."""
