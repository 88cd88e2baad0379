"""A skin of any anisotropy, with a hole, a crack or a patch, by Lekhnitskii's complex potentials."""
