"""From the flags of `swellbook simulate` to a simulated station."""
