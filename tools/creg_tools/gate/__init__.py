"""`creg regress` and `creg compare`: docs/gate.md."""
