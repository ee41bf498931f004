"""Whatever a person would want to know: its kinds, its words, and the one place from which it is told."""
