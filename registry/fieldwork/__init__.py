"""Random samples that the registry draws, and what crews find at them."""
