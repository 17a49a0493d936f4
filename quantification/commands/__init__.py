"""The tallywood commands that need no Django. Each module has `add_arguments` and `run`."""
