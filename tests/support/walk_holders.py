def approve_in_browser(staff):
    """Let every organisation that waits for it hold credits."""
    staff.page.goto("/")
    while staff.page.get_by_role("link", name="Approve an account holder").count():
        staff.follow("Approve an account holder")
        staff.press("Save decision")
        staff.sees("The decision is saved")
        staff.page.goto("/")


def approve_through_api(staff, organisation_id):
    staff.post(f"holders/{organisation_id}/decide", {"approved": True})
