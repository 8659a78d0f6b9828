"""Our CDCL engine: typed Python that is compiled to C. docs/architecture.md is the map."""
