"""Moving in."""

from django.core.files.uploadedfile import SimpleUploadedFile

from registry.imports.services import check
from tests.registry.access.table import SECRET, StaffOnly, each


def furnish(world, scene):
    scene.imported = check(world.staff, tables=[SimpleUploadedFile(f"{SECRET}.csv", b"Name,Kind")])


ROUTES = {
    **each(StaffOnly(), "imports", "import-template", "api:import-list", "api:import-template"),
    **each(StaffOnly("imported"), "import", "import-problems", "import-confirm"),
    **each(StaffOnly("imported"), "api:import-detail", "api:import-confirm"),
}
