"""Versions of the reference tables, which staff view, adopt, replace and load."""
