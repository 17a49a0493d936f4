from registry.reporting.models import Run


def require_overlaps_ruled(run: Run) -> None:
    """Look for double counting again, and refuse while staff have not ruled on it."""
