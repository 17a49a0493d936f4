"""The demo: made-up organisations and projects, created through the real services."""
