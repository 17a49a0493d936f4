from django.urls import path

from registry.proof import views

urlpatterns = [
    path("registry/proof/", views.proof, name="proof"),
    path("registry/proof/keys.json", views.key_file, name="key-file"),
    path("registry/proof/keys/rotate/", views.rotate_key, name="key-rotate"),
    path("registry/proof/keys/<slug:fingerprint>/revoke/", views.revoke_key, name="key-revoke"),
    path("registry/proof/checkpoints.csv", views.checkpoint_table, name="checkpoint-table"),
    path("registry/proof/checkpoints/new/", views.make_checkpoint, name="checkpoint-new"),
    path("registry/proof/checkpoints/<uuid:pk>.json", views.checkpoint_file, name="checkpoint-file"),
    path("registry/issuances/<uuid:pk>/bundle.zip", views.bundle_file, name="bundle-file"),
]
