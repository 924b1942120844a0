"""The kinds of run. Each is a module here, named as the kind, that defines `KIND`."""
