"""What only the words that were read can tell: the cells of tables (`tables.py`), and lists (`bullets.py`)."""
