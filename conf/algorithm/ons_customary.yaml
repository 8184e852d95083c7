_target_: baselines.ONS
beta: 0.125  # with no mix of the uniform portfolio
about:
  label: ONS, β = 1/8
  caveat: its customary β has no guarantee
  colour: '#6699CC'
  marker: '$O$'
  cost: 40 + 10 * N + 3 * N**2
