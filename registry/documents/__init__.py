"""The documents and attestations that protocols require."""
