"""Settings, URLs, Celery and the tallywood command. Importing this package loads no Django."""

import gc

USUAL_COLLECTOR_THRESHOLD = gc.get_threshold()[0]
# At Python's default of 700, the collector walks all that Django and pandas import again and again as they load.
gc.set_threshold(50_000)
