"""The lines of the two finders made one set: where they differ, both are read, and the better reading stays."""
