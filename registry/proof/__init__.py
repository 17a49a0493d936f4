"""Audit bundles, signing keys and checkpoints of the ledger."""
