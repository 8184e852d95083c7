# The siege, with the settings that a search finds worst for each learner, N, T and floor.
_target_: experiments.attacks.markets.TunedSiege
# The budget: the search plays at most games x T rounds. A number, or arithmetic in N and T.
games: min(150, 3 + 3e6 / (N * T))
search_seed: 0
about:
  label: tuned siege
  distinct_rows: N + 1
