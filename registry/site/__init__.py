"""Settings, URLs, Celery and the tallywood command. Importing this package loads no Django."""
