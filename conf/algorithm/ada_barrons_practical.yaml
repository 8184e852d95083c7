_target_: barrons.AdaBarrons
eta: 0.3  # not recommended: the market `decoy` makes its regret grow almost linearly
about:
  label: Ada-BARRONS, η = 0.3
  caveat: η is larger than its theorem allows
  colour: '#7A1F5C'
  marker: 'p'
  cost: 110 + 20 * N + 4 * N**2 + min(R, 1000)
