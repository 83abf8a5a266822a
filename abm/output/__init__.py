"""Results: tables, their columns, and the folders that hold them."""
