"""From blobs to letters, by precomputed tables: clusters, outline features, the class pruner and the matcher."""
