# A million matrices of Fig. 1's kind, in 40 shards. This adds to config.yaml; see docs/clusters.md.
studies:
  million:
    kind: random
    n: 5
    draws: 1000000
