_target_: baselines.PAEDONS
eta: null  # the paper's 1/(286^2 N ln^3 T)
about:
  label: PAE+DONS
  colour: '#005F5F'
  marker: '$\bowtie$'
  cost: 150 + log(T)**2 * (1.5 * N + 0.6 * N**2 + N**3 / 24)
  regret_bound: 'N^2 (\ln T)^5'
  time_bound: 'N^3 (\ln T)^2'
  tuning: {eta: [0.003, 0.03, 0.1, 0.3, 1, 3]}
