"""A case's tables in the database."""
