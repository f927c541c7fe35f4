"""From the expression graph to kernels: the tape, generated Cython, and the build cache."""
