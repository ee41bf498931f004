"""Converting many files at once: which documents to make, and the processes that make them."""
