"""Every write to projects. One call is one transaction: permission, lock, change, audit row."""
