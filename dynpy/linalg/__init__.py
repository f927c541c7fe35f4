"""Matrix equations on BLAS and LAPACK. There is no economics here."""
