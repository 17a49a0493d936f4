"""A receiver of the first two may raise Refused, which undoes the whole change."""

from django.dispatch import Signal

# Sent with `project`, `actor` (None for the registry itself) and the name of the `transition`, inside the transaction
# that changed its status.
project_moved = Signal()
# Sent with `project`, `actor`, `old_operator` and `old_contact`, inside the transaction that changed its operator or
# its designee.
parties_changed = Signal()
# Sent with `project`. Each receiver returns its own list of checks; a blocker stops the application.
checking_application = Signal()
