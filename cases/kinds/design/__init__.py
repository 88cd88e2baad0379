"""The kind `patch-design`: what a patch must do, and the patches that might do it."""
