"""Where scanlines come from: SANE, USB, image files and the virtual scanner."""
