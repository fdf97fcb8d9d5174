# config/README.md describes every key.
seed: 2026

studies:
  # Fig. 1.
  scatter:
    kind: random
    laws: uniform # or exponential, lognormal, pml
    n: 5
    types: 2
    draws: 1000

  # Fig. 3 and Section IV: b_ij = q_i^mu_j, with q = (0.6, 0.4) and mu = (2, 1).
  growth:
    kind: scaled
    n: [2, 4, 6, 8, 10, 12]
    matrices:
      section_iv: { base: [[0.36, 0.6], [0.16, 0.4]], rows: [1, 1], cols: [1, 1] }

  # The studies below go beyond the paper.
  convergence:
    kind: scaled
    n: [10, 30, 100, 300, 1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6, 3e6, 1e7, 3e7, 1e8, 3e8, 1e9]
    matrices:
      two_small: { base: [[0.36, 0.6], [0.16, 0.4]], rows: [1, 1], cols: [1, 1] }
      two_large: { base: [[9, 1], [1, 12]], rows: [1, 1], cols: [1, 1] }
      three_small: { base: [[4, 3, 2], [3, 4, 3], [2, 3, 4]], rows: [3, 5, 2], cols: [6, 2, 2] }
      three_large: { base: [[9, 1, 3], [2, 7, 1], [1, 2, 8]], rows: [3, 5, 2], cols: [6, 2, 2] }

  correction:
    kind: coupled
    n: [10, 100, 1e4, 1e6]
    rho: [0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 0.99,
          0.997, 0.999, 0.9997, 0.9999, 0.99997, 0.99999, 0.999997, 0.999999, 0.9999997, 0.9999999]

  degrees:
    kind: scaled
    degrees: [2, 3, 4]
    n: [2, 4, 6, 8, 10, 12, 16, 20, 24, 50, 100, 300, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9]
    matrices:
      large_rho: { base: [[9, 1], [2, 7]], rows: [1, 1], cols: [1, 1] }
      three_types:
        base: [[9, 1, 3], [2, 7, 1], [1, 2, 8]]
        rows: [3, 4, 2]
        cols: [5, 2, 2]
        degrees: [2, 3]
        # The shares add up to 9, so each n is a multiple of 9.
        n: [999, 9_999, 99_999, 999_999, 9_999_999, 99_999_999, 999_999_999]

  concentration:
    kind: random
    laws: [uniform, exponential, lognormal, pml]
    n: [5, 10, 20]
    types: [2, 3, 4]
    draws: 200

  # From which n on is the theorem closer to the degree-2 ratio than Fig. 1's line is?
  line_or_theorem:
    kind: random
    laws: uniform
    n: [5, 10, 30, 100, 300, 1e3, 1e4, 1e5]
    types: 2
    draws: 200

  # Do the laws hold without blocks? A ratio that is out of exact reach is measured by sampling.
  no_blocks:
    kind: random
    laws: [uniform, heavy_lognormal]
    n: [5, 6, 8, 10, 20, 50, 100]
    types: n
    draws: 4
    sample: true

  # Many more such matrices, at sizes where the Bethe ratio is exact.
  no_blocks_exact:
    kind: random
    laws: [uniform, heavy_lognormal]
    n: [5, 7, 10, 20]
    types: n
    degrees: []
    draws: 25

pml:
  samples:
    corbet: { law: recorded, path: data/inputs/corbet.csv }
    uniform: { law: uniform, support: 500, length: 3200 }
    two_level: { law: two_level, support: 500, length: 3200 }
    zipf: { law: zipf, support: 500, length: 3200 }
  halvings: 5
  landscape: corbet

# Each name is a notebook in notebooks/, and each key below it one of that notebook's parameters.
figures:
  fig1_ratio_scatter: { study: scatter }
  fig2_factor_graphs: { n: 3 }
  fig3_ratio_vs_n: { study: growth }
  fig4_trellis: { states: 2, steps: 7 }
  fig5_kernel_factorization: { length: 3 }
  fig6_fundamental_domain: { periods: 1 }
  every_ensemble: { study: scatter }
  line_or_theorem: { study: line_or_theorem }
  convergence: { study: convergence }
  correction: { study: correction }
  degrees: { study: degrees }
  concentration: { study: concentration }
  any_matrix: { study: no_blocks, exact_study: no_blocks_exact }
  pml_likelihood: {}
  pml_growth: {}
  audit: { study: scatter, instance: 0 }
  tutorial: {}
