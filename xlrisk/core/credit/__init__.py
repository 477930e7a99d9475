"""Default probabilities and rating migration."""
