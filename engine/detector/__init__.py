"""The line detector: from grey pixels to the baseline of each line of text."""
