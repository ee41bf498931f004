"""How a kernel becomes machine code, is kept on disk, and is called. Of these, `compiler` and `entry` import Numba."""
