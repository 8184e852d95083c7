_target_: baselines.ONS
floor: market  # tunes beta; at floor 0, the form mixed with the uniform portfolio
about:
  label: ONS
  colour: '#0072B2'
  marker: 's'
  cost: 40 + 10 * N + 3 * N**2
  regret_bound: 'G N \ln T'
  time_bound: 'N^{3.5}'
  tuning: {beta: [0.003, 0.01, 0.03, 0.1, 0.3, 1]}
