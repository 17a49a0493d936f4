"""Cited coefficient tables."""
