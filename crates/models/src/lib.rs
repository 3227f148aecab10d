//! Fast simulators of oceanic coastlines and 1+1D percolation hulls.
