"""The feed of changes, and webhooks that push it."""
