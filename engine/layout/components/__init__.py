"""The line finder that goes by connected components of ink."""
