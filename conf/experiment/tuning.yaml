# @package _global_
# python run.py +experiment=tuning
# python run.py +experiment=tuning algorithms=[mine.Momentum] options.setting=rate options.values=[0.001,0.01,0.1]
description: Each learner's worst regret against its rate or barrier, and its best setting
plan: experiments.studies.tuning.plan.each_setting
report: experiments.studies.tuning.report
algorithms: [ons, ftrl, eg, soft_bayes, ada_barrons, bisons, pae_dons, vb_ftrl, lb_omd]
markets: [record]
n_assets: [2, 5]
horizons: [1e4, 1e5]
floors: [0.01, 0]
max_cell_seconds: 3600
options:
  sizes: [[2, 1e5, 0.01], [5, 1e4, 0]]  # N, T, floor. If the lists lack one, all of theirs are run.
  setting: null  # null: the one in the learner's about.tuning
  values: null   # null: those in its about.tuning
  games: min(100, 36 + 1e5 / (N * T))  # the search of a value that has no record
  harder: 5      # The best value must have stood up to this many times as much.
