import os

from django.core.wsgi import get_wsgi_application
from django.utils.module_loading import import_string

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "registry.site.settings")
application = get_wsgi_application()
import_string("registry.core.deployment.refuse_mixed_data")()
