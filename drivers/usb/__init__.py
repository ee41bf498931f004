"""What SANE cannot tell or do about a USB scanner, through pyusb."""
