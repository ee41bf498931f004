"""Makes trained files from fonts and words. It needs the extra `train`; reading a page never imports it."""
