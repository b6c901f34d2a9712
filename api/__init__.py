"""Everything that touches the outside: files, database, HTTP and the command line."""
