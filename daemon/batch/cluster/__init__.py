"""A batch on a Dask cluster. Each file travels to a worker as bytes, and its documents come back the same way."""
