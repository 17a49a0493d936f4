from django.dispatch import Signal

# Sent with `period` and `actor`, inside the transaction that changed the period's status.
period_moved = Signal()
# Sent with `period` and its finished `run`. Each receiver returns its own list of checks. A blocker stops the
# submission, and the others are frozen with the run for the verifier.
checking_submission = Signal()
