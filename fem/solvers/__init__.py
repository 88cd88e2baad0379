"""The linear solvers, Newton's method, the eigensolver and the estimate of mesh uncertainty."""
