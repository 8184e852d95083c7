# @package _global_
# python run.py +experiment=sensitivity
description: What gamma, the barrier, the rising rates and the restarts buy Ada-BARRONS
plan: experiments.studies.sensitivity.plan.with_variants
report: experiments.studies.sensitivity.report
# Each Ada-BARRONS here is varied; the rest are for comparison.
algorithms: [ada_barrons, ada_barrons_eta1, ftrl, soft_bayes, crp]
markets: [leader, alternate, comeback, late_switch, last_round, rare_event, horse_race, starve,
          ambush, greedy, record]
n_assets: [2, 5]
horizons: [1000, 10000]
floors: [0]
curve_points: 1
market:
  tuned_siege:
    games: min(200, 3 + 1e7 / (N * T))
options:
  etas: []                           # for the first Ada-BARRONS only; `tuning` has that curve
  gammas: [0.0004, 0.004, 0.4, 4]                    # beside the paper's 1/25
  without: [barrier, rising_rates, restarts]
  rates: [0.1, 0.3]                  # Each eta here is played with the rising rates and without.
