"""The wind reliability of a house as built: walls of layers that soften, under roofs that lift."""
