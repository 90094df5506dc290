"""The tables that simulate: lengths of bracing for a goal, and what the printed ones deliver."""
