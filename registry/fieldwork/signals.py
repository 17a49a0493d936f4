from django.dispatch import Signal

# Sent with `period`. A receiver returns the id of the body that is at work on it, or None.
finding_body = Signal()
