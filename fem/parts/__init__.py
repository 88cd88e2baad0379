"""The parts of a model. Each turns strains into stresses."""
