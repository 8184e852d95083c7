# @package _global_
# python run.py +experiment=eta_trial
description: The rule eta="tuned", attacked afresh at sizes on which it was not fitted
plan: experiments.studies.worst_case.plan.sequences
report: experiments.studies.worst_case.report
algorithms: [ada_barrons_tuned, soft_bayes]
markets: [leader, alternate, comeback, late_switch, last_round, starve, ambush]
n_assets: [3, 10]
horizons: [3e3, 3e4, 1e6]
floors: [0]
seeds: 1
max_cell_seconds: 3600
options:
  most_sequences: 0
  trials: 0
  siege_games: min(300, 2e8 / (N * T))
  edits: min(1000, 3e8 / (N * T))
  games: min(1500, 5e8 / (N * T))
