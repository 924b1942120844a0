from django.dispatch import Signal

run_finished = Signal()
"""Sent with `run` and its `Finished` as `ending`, in the transaction that stores the result."""
