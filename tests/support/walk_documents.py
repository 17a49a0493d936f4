"""Supplying the documents that a protocol requires, to a running server."""

CONTENT = b"Made up for a test."


def supply_in_browser(window):
    """On a project's or a period's page: supply every document that is missing, and come back to that page."""
    window.sees("Documents")
    if not window.page.get_by_role("link", name="Supply documents").count():
        return
    window.follow("Supply documents")
    window.sees("Save documents")
    for field in window.page.locator("[type=file][data-missing]").all():
        field.set_input_files({"name": "document.txt", "mimeType": "text/plain", "buffer": CONTENT})
    for box in window.page.get_by_label("I sign this").all():
        box.check()
    window.press("Save documents")
    window.sees("The documents are saved")


def supply_through_api(operator, route):
    """`route` is `projects/ID` or `periods/ID`."""
    for item in operator.get(f"{route}/folder")["items"]:
        if item["is_missing"] and item["attestation"]:
            operator.post(f"{route}/attestations", {"key": item["key"]})
        elif item["is_missing"]:
            operator.post(f"{route}/documents", data={"key": item["key"]}, files={"file": ("document.txt", CONTENT)})
