"""Every write of validation and verification. Each takes the project's lock first."""
