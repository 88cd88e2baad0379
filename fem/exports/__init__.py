"""A case in the formats of other programs: decks, meshes and cutting outlines."""
