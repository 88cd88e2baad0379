"""Results as files: writing them, and opening them again."""
