"""The twin `fe-solid`: a patched skin, or the rod of a pull-off test, in three dimensions."""
