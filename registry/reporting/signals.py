from django.dispatch import Signal

# Sent with `period` and `actor`, inside the transaction that changed the period's status.
period_moved = Signal()
