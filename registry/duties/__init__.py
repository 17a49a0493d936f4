"""The calendar: each protocol's duties as dated obligations."""
