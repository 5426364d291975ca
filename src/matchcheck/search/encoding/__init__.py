"""Claims as Boolean circuits, which Z3 solves and the exhaustive engine evaluates."""
