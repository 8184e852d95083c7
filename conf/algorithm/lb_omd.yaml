_target_: baselines.LBOMD
eta: null  # k/(sqrt T + k), with k = sqrt(N ln T)
about:
  label: LB-OMD
  colour: '#2A9D9F'
  marker: '3'
  cost: 30 + 10 * N
  regret_bound: '\sqrt{N T \ln T}'
  time_bound: 'N'
  proved_bound: 2 * sqrt(N * T * log(T)) + N * log(T) + 2 if T > N else inf
  tuning: {eta: [0.001, 0.003, 0.01, 0.03, 0.1]}
