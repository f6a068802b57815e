"""Which sea state stands, the flags that look at its neighbours, and publishing it."""
