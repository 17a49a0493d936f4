from tests.registry.access.table import Public, each


def furnish(world, scene):
    scene.estimated = "cfc-planting-11"


ROUTES = {**each(Public(), "estimator", "api:public-estimates"), "estimate": Public("estimated")}
