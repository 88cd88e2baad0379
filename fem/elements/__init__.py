"""Elements turn a model's unknowns into strains at integration points."""
