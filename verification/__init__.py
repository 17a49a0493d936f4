"""Validation, engagements, findings, statements and approval."""
