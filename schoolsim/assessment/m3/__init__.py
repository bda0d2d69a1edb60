"""M3, the multi-stock spatial catch-at-length model of Carruthers et al. Only fitting it needs JAX."""
