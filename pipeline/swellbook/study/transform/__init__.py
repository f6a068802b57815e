"""A station carried to another depth and coast."""
