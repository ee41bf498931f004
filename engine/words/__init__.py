"""From the shapes on a line to words: chopping, association, the word sources and the vote."""
