"""IRC section R602.10: its tables, and a house checked against its rules."""
