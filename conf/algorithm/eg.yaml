_target_: baselines.EG
floor: market  # tunes eta; at floor 0, the smoothed form
about:
  label: EG
  colour: '#CC79A7'
  marker: 'v'
  cost: 25 + 8 * N
  regret_bound: 'G \sqrt{T \ln N}'
  time_bound: 'N'
  proved_bound: >-
    G * sqrt(T * log(N) / 2) if G < inf else
    2 * (2 * N**2 * log(N))**0.25 * T**0.75 if T >= 2 * N**2 * log(N) else inf
  tuning: {eta: [0.0003, 0.001, 0.003, 0.01, 0.03, 0.1]}
