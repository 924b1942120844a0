"""Rights, for templates."""
