"""Pages of credits, reversals, and what staff do about both."""
