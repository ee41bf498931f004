"""From found lines to rows, tables and blocks in reading order."""
