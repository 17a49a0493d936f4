"""The demo's logins, as the server prints them and the sign-in page lists them."""

from quantification.messages import say

PASSWORD = "made-up-trees"
ROLES = {
    "operator": say("Runs projects, and reports on their trees"),
    "verifier": say("Checks a report, and signs its statement"),
    "staff": say("Accepts projects, and issues credits"),
    "second-staff": say("For what needs two members of staff"),
    "holder": say("Receives and retires credits"),
}


def address_of(role: str) -> str:
    return f"{role}@demo.example"


def printed() -> str:
    lines = [f"  {role:<13} {address_of(role)}" for role in ROLES]
    return "\n".join([f"Demo logins, all with the password {PASSWORD}", *lines])
