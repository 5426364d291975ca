"""The refugee calibration: draws, statistics and tables."""
