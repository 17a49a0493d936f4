"""The documents that the registry puts out about a report."""
