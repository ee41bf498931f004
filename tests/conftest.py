"""Settings that hold for every test."""

from hypothesis import HealthCheck, settings

# Seeded, so that a failure repeats; without deadlines, since the first example may wait for a kernel to compile.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
