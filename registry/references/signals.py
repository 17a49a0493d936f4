from django.dispatch import Signal

# Sent inside the transaction that saved a new version of a table.
table_changed = Signal()
