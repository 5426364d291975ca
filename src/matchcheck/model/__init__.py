"""Markets, constraints and matchings."""
