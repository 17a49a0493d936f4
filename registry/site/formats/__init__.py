"""Where a language's dates differ from Django's own: short, and never all digits, which could be misread."""
