"""How a kernel becomes machine code, is kept on disk, and is called. Only `compiler` and `entry` import Numba."""
