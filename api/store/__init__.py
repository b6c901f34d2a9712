"""Tables, the engine and column types."""
