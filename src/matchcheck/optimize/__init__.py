"""Welfare ceilings, and comparisons that need them."""
