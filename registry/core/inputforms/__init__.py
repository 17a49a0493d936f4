"""Browser forms and summaries made from a protocol's input models, so that no page knows a protocol by name."""
