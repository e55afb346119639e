"""Floating-point kernels. They trust their arguments, which the public modules validate."""
