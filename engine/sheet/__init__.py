"""Questions about the sheet rather than its text: where the paper lies, whether it is blank, whether it separates."""
