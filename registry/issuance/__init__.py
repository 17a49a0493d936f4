"""Issuances: where an approved report becomes credits."""
