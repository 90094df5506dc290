"""Houses as built, in earthquakes."""
