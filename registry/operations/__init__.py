"""Running a registry: the staff page of jobs, backup and restore."""
