_target_: barrons.AdaBarrons
eta: tuned  # min(1, 6/(N T)^(1/3)), fitted to attacks
about:
  label: Ada-BARRONS, tuned η
  caveat: η is larger than its theorem allows
  colour: '#8B0000'
  marker: '$\oplus$'
  cost: 110 + 20 * N + 4 * N**2 + min(R, 1000)
