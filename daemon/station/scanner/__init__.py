"""From a press to pages in the spool. `scanning.py` is the thread, and `process.py` its child that holds SANE."""
