"""A picture of each stage of reading a page, on one HTML page."""
