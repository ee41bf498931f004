"""From scanlines to blobs: enhancement, threshold, runs, components and nested outlines."""
