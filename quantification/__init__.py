"""The arithmetic of Tallywood: plain Python, with no Django, database or clock."""

ENGINE_VERSION = "0.1.0"
