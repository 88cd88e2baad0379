"""Models and twins from outside Bondline: loading them, registering them and checking what they return."""
