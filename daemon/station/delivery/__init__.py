"""From documents in the outbox to their destinations."""
