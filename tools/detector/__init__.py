"""Makes the line finder: synthetic pages, the network, its training and its export."""
