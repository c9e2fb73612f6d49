"""The style, the palette and shared panels. Nothing here imports the rest of the workflow."""
