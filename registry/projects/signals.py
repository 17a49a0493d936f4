from django.dispatch import Signal

# Sent with `project` and `actor`, inside the transaction that changed the project's status.
project_moved = Signal()
# Sent with `project`. Each receiver returns its own list of checks; a blocker stops the application.
checking_application = Signal()
