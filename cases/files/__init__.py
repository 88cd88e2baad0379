"""Reading text, tables, units and lay-ups as people save them, and writing files safely."""
