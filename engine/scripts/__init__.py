"""What differs between writing systems: alphabets, joined scripts, right-to-left scripts and CJK."""
