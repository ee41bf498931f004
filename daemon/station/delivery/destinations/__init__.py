"""The places that a document can go to, each behind the interface of `destination.py`."""
