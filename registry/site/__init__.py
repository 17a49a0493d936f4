"""Settings, URLs, Celery and the tallywood command. Importing this package loads no Django."""

import gc

# At Python's default of 700, the collector walks all that Django and pandas import again and again as they load.
gc.set_threshold(50_000)
