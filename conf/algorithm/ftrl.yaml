_target_: baselines.FTRL
barrier: 1.0
about:
  label: FTRL
  colour: '#009E73'
  marker: '^'
  cost: 200 + 50 * N + 10 * N**2 + R * (2 + N / 3)
  regret_bound: 'G^2 N \ln(NT)'
  time_bound: 'T N^{2.5}'
  tuning: {barrier: [0.03, 0.1, 0.3, 0.5, 2]}
