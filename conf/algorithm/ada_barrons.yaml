_target_: barrons.AdaBarrons
eta: null  # the paper's 1/(2048 N ln^2 T)
gamma: 0.04
about:
  label: Ada-BARRONS
  colour: '#D55E00'
  marker: 'o'
  cost: 110 + 20 * N + N**2 + min(R, 400)
  regret_bound: 'N^2 (\ln T)^4'
  time_bound: 'T N^{2.5}'
  tuning: {eta: [0.003, 0.01, 0.03, 0.06, 0.1, 0.2, 0.3, 1]}
