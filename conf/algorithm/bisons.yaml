_target_: baselines.BISONS
bias: null  # the published (264/5) N ln T
about:
  label: BISONS
  colour: '#117733'
  marker: 'd'
  cost: 130 + 22 * N**2
  regret_bound: 'N^2 (\ln T)^2'
  time_bound: 'N^3'
  tuning: {bias: [4.5, 7, 12, 25, 60, 200]}
