_target_: barrons.AdaBarrons
eta: 1.0  # the largest that Algorithm 1 admits
about:
  label: Ada-BARRONS, η = 1
  caveat: η is larger than its theorem allows
  colour: '#E69F00'
  marker: 'D'
  cost: 110 + 20 * N + 4 * N**2 + min(R, 1000)
