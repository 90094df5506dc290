"""The one plan of a house, which the code check, the simulations and the drawings share."""
