"""The public estimator. It has no models, since it stores nothing."""
