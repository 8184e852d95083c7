# @package _global_
# python run.py +experiment=asymptotic
description: Regret on `leader` to 1e18 rounds, integrated; where Ada-BARRONS passes its rivals
plan: experiments.studies.asymptotic.plan.plan
measure: experiments.sweep.integrated.integrated
report: experiments.studies.asymptotic.report
# The first is compared with each of the rest.
algorithms: [ada_barrons, eg, ons, soft_bayes, ftrl, universal_portfolio, bisons, vb_ftrl, lb_omd,
             adaptive_lb_ftrl, optimistic_lb_ftrl, lb_ada_curv_ons, ogd, pae_dons,
             ada_barrons_practical]
markets: [leader]
n_assets: [2, 5]
horizons: [1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
           1e18]
floors: [0.5, 0.1, 0.01, 0.001, 0]
options:
  played_up_to: 1e5  # Each flow is checked against play this far; the horizon is added if need be.
  played_further: {up_to: 1e7, floors: [0.01, 0]}  # at the least N
  lines: 6  # The figure draws this many learners, from the first.
