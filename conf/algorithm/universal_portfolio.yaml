_target_: baselines.UniversalPortfolio
prior: 0.5
about:
  label: Universal Portfolio
  colour: '#000000'
  marker: '*'
  exact_up_to: 2
  # Quadrature; or else the sample's updates, its renewals, and their passes over the rows.
  cost: >-
    100 + 10 * R / sqrt(T) if N == 2 else
    max(1, N / 32) * (2200 + 550 * N + (6e5 + 1.6e5 * N) * N * log(T) / T + 2.5e4 * N * R / T)
  regret_bound: 'N \ln T'
  time_bound: 'T^{14} N^4'
  proved_bound: (N - 1) / 2 * log(T + 1) + log(2)
