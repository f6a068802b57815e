"""Work on a store that exists: its versions, its state, checks, repairs and exports."""
