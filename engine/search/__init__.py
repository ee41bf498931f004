"""What every line reader shares: lattices, word sources, the beam search, confidence and the final pass."""
