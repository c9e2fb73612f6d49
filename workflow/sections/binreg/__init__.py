"""The random walk against MALA, on logistic regression."""
