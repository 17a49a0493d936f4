"""Every write to periods, uploads and runs. Each takes the project's lock first."""
