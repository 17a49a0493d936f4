"""What the two City Forest Credits protocols have in common."""
