# Forces restarts, then pays the least-held asset. These settings suit n_assets=2 horizons=1e4.
_target_: experiments.markets.decoy.Decoy
depth: 1.5   # a victim is neglected until its weight is at most this; above 1: not at all
resets: 7    # how many restarts to force
favour: 0.9  # the share of rounds that the victim then wins, until the learner restarts
shrink: 0.5  # multiplies depth after each restart
low: 1.0     # in the chase, asset 1 wins unless some weight is under this
chase: null  # what the losers pay in the chase; null: the floor
about:
  label: decoy
  distinct_rows: 3 * N
