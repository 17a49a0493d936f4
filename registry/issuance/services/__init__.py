"""Every write to issuances, cancellations, reversals and bars."""

from registry.issuance.services.issuing import issue, vintages_for

__all__ = ["issue", "vintages_for"]
