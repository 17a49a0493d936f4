import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import reverse
from django.utils.module_loading import import_string

from registry.site import USUAL_COLLECTOR_THRESHOLD

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "registry.site.settings")
application = get_wsgi_application()
import_string("registry.core.deployment.refuse_mixed_data")()

# Loads every view now, and not in the first request.
reverse("home")
# What is loaded stays, so the collector may skip it. Requests' garbage goes in small steps, or one in 25 would stall.
gc.freeze()
gc.set_threshold(USUAL_COLLECTOR_THRESHOLD)
