"""Sea states and a wave-climate archive from raw wave-buoy and pressure-sensor files."""
