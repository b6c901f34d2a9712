"""The law: pure and exact, with no database, clock, network or web framework."""
