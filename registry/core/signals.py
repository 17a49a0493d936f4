from django.dispatch import Signal

# Sent with `row` when something new waits for someone, inside the transaction that caused it.
waiting_added = Signal()
