"""From the text of a column to typed values. The work is done on distinct values, never row by row."""
