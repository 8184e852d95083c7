# @package _global_
# python run.py +experiment=eta_fit
description: Ada-BARRONS's best eta at the sizes on which the rule eta="tuned" is fitted
plan: experiments.studies.tuning.plan.each_setting
report: experiments.studies.tuning.report
algorithms: [ada_barrons]
markets: [record]
n_assets: [2, 5]
horizons: [1e3, 1e4, 1e5]
floors: [0]
options:
  sizes: []
  setting: eta
  values: [0.02, 0.03, 0.045, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3, 0.45, 0.7]
  games: min(300, 80 + 2e6 / (N * T))
  harder: 4
