"""Documents that people are still working on: the open one, those that wait for review, and uploads."""
