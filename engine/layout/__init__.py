"""From blobs to lines of text in reading order."""
