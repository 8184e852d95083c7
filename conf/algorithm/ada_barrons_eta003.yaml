_target_: barrons.AdaBarrons
eta: 0.03
about:
  label: Ada-BARRONS, η = 0.03
  caveat: η is larger than its theorem allows
  colour: '#B5651D'
  marker: '$\circledcirc$'
  cost: 110 + 20 * N + 4 * N**2 + min(R, 1000)
