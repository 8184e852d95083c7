_target_: barrons.AdaBarrons
eta: 0.0033333333333333335  # the largest that the paper's stability lemma admits
about:
  label: Ada-BARRONS, η = 1/300
  caveat: η is larger than its theorem allows
  colour: '#882255'
  marker: '.'
  cost: 110 + 20 * N + 4 * N**2 + min(R, 1000)
