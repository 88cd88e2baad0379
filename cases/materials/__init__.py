"""Materials, the layers that are made of them, and laminate theory."""
