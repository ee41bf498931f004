"""From pages in the spool to parcels in the outbox. `attempts.py` is the thread, and `process.py` its child."""
