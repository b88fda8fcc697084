"""Read and plot the runs of Velum."""
