"""What a user may see and do: rights, sharing, and the administrators' pages."""
