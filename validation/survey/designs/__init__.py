"""Random cases over each model's range of validity. The maps and the measured tolerances both come from them."""
