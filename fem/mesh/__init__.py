"""From a plan or a section to a mesh of curved triangles, and reading values at its points."""
