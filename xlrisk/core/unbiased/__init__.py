"""Probability-unbiased VaR (García Jorcano, 2012): breached as often as it claims, estimation error included."""
