"""Projects, their activity areas and boundaries, and the application."""
