"""From an architect's IFC model to the draft of a house. Lengths are in metres, as IfcOpenShell gives them."""
