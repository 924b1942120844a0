"""The list of cases, a case's overview, and the page of a run."""
