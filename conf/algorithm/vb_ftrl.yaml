_target_: baselines.VBFTRL
barrier: 16.0
volume: 7.0
about:
  label: VB-FTRL
  colour: '#5D3A9B'
  marker: '1'
  cost: 700 + 45 * N**2 + R * (30 + 4 * N + N**2 / 2)
  regret_bound: 'N \ln(T + N)'
  time_bound: 'T N^2'
  proved_bound: 30 * (N - 1) * log(T + 16 * N)
  tuning:
    barrier: [0.02, 0.1, 0.2, 0.5, 1, 4]
    volume: [0.00875, 0.04375, 0.0875, 0.21875, 0.4375, 1.75]
