"""Audit bundles: everything behind one issuance, signed, and checkable with no database or network."""
