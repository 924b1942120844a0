"""The Markdown pages of `docs/`, shown inside the product."""
