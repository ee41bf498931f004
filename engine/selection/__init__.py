"""From the lines of both finders to those of the page: their orientation, their recognisers, and which ones stay."""
