"""Every write of fieldwork."""
