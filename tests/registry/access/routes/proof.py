"""Keys, checkpoints and audit bundles."""

from registry.proof.services.checkpoints import make_checkpoint
from tests.registry.access.table import Public, StaffOnly, each
from tests.support.world import work_off_jobs


def furnish(world, scene):
    scene.checkpoint = make_checkpoint(world.staff)
    scene.key = scene.checkpoint.key
    work_off_jobs()


ROUTES = {
    **each(Public(), "proof", "key-file", "checkpoint-table", "api:public-keys", "api:public-checkpoint-list"),
    **each(Public("checkpoint"), "checkpoint-file", "api:public-checkpoint-detail"),
    **each(Public("issuance"), "bundle-file", "api:public-bundle"),
    **each(StaffOnly(), "checkpoint-new", "key-rotate", "api:checkpoint-list", "api:key-rotate"),
    **each(StaffOnly("key"), "key-revoke", "api:key-revoke"),
}
