"""All matplotlib code. Results import it only when they are asked for a plot."""
