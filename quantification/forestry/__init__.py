"""Allometry, growth, sampling statistics and spatial checks."""
