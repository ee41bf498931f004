"""From pages in the spool to documents in the outbox. `worker.py` is the thread, and `process.py` its child."""
