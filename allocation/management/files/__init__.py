"""What `solve`, `compare` and `verify` share. They work on files and need no database."""
