"""What anyone may read and download."""
