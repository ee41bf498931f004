"""What the engine knows of languages: their names and letters, their words, and how to tell them apart."""
