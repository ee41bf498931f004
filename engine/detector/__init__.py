"""The learned line finder: from grey pixels to the course of each line of text."""
