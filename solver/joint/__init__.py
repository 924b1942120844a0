"""Decisions, resources and spares together: the published iteration, and column generation over families."""
