"""A title and a date for a document's name, guessed from its first page. When unsure, there is none."""
