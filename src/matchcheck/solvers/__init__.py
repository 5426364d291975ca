"""Adapters that import a solver only when it is first needed."""
