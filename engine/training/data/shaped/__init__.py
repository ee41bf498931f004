"""Training lines in the scripts whose letters join or stack, and so are shaped by HarfBuzz."""
