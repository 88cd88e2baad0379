"""The vocabulary that models and twins share: quantities, the stations of curves, warnings and limits."""
