"""Accounts, serial blocks and entries. The ledger knows nothing of trees."""
