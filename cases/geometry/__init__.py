"""The shapes of patches and strips."""
