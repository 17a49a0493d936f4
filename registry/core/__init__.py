"""What every app shares: the audit log, waiting rows, jobs, stored files and page plumbing."""
