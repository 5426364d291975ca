"""Engines that settle a claim over many markets."""
