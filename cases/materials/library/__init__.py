"""The library of materials, and a user's own additions to it."""
