"""One package per section of the paper, and what they share."""
