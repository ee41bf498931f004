"""The fonts that the shipped data is trained and validated on."""
