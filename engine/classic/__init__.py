"""The classic line reader: outlines, the static and adaptive classifiers, chopping and joining, in two passes."""
