"""Work out what a file would add to a round and change in it, without writing anything."""
