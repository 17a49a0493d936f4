"""Documents and attestations."""

from django.core.files.uploadedfile import SimpleUploadedFile

from registry.documents.selectors import public_documents
from registry.documents.services import Offer, supply
from tests.registry.access.table import SECRET, Own, Private, Public, each


def furnish(world, scene):
    offer = Offer(title=SECRET, file=SimpleUploadedFile(SECRET, SECRET.encode()), is_confidential=True)
    (scene.document,) = supply(world.operator, scene.project, [offer])
    scene.public_document = public_documents(scene.project).first()


ROUTES = {
    **each(Private("project"), "project-documents", "api:project-folder"),
    **each(Private("project"), "api:project-documents", "api:project-attestations"),
    **each(Private("period"), "period-documents", "api:period-folder"),
    **each(Private("period"), "api:period-documents", "api:period-attestations"),
    **each(Private("document"), "document", "document-download", "document-hide", "document-disclose"),
    **each(Private("document"), "document-remove", "api:document-detail", "api:document-download", "api:document-mark"),
    "api:document-list": Own(),
    "api:public-document-list": Public(),
    "public-document": Public("public_document"),
}
