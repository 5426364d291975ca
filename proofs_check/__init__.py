"""The paper's results as checks."""
