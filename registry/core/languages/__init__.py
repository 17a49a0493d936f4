"""Pages, mail and reports in the reader's language."""
