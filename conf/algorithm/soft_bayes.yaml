_target_: baselines.SoftBayes
anytime: false
about:
  label: Soft-Bayes
  colour: '#56B4E9'
  marker: 'P'
  cost: 25 + 15 * N
  regret_bound: '\sqrt{N T \ln N}'
  time_bound: 'N'
  proved_bound: 2 * sqrt(T * N * log(N)) + log(N)
  tuning: {eta: [0.0003, 0.001, 0.003, 0.01, 0.03]}
