"""The settings file: what it may hold (`schema`), how values may be spelt (`values`), how it is read (`loading`)."""
