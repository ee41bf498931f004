"""Settings that hold for every test."""

import os

from hypothesis import HealthCheck, settings

# Else PyTorch's threads spin while they wait for each other, which takes minutes on a busy machine.
os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")

# Seeded, so that a failure repeats; without deadlines, since the first example may wait for a kernel to compile.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
