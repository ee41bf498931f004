"""From parcels in the outbox to files in the drop folder, and the history of those."""
