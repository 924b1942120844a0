"""The pages that change who has access."""
