"""The twin of a bond's end."""
