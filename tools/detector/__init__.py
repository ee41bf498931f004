"""Makes the line detector: synthetic pages, the network, its training and its export."""
