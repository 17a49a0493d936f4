def approve_in_browser(staff):
    """Let every organisation that waits for it hold credits."""


def approve_through_api(staff, organisation_id):
    pass
