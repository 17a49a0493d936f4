from django.dispatch import Signal

# Sent with `project`, `key` and `actor`, inside the transaction in which a document reaches the registry: at once for
# a running project's own, and otherwise with its application or report. A private draft sends nothing.
document_supplied = Signal()
