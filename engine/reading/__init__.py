"""The way of a page: its stages in `stages`, and around them the stream, the picture and `Reader`."""
