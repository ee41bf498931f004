"""Pictures of pages for the web page, drawn in a process of their own."""
