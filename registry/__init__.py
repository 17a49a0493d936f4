"""The registry: Django apps, each importing only those before it in docs/architecture.md."""
