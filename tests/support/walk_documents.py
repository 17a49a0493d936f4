def supply_in_browser(window):
    """On a project's or a period's page: supply every document that is missing, and come back to that page."""


def supply_through_api(operator, route):
    """`route` is `projects/ID` or `periods/ID`."""
