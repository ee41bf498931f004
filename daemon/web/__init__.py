"""The station's web page and the JSON API under it."""
