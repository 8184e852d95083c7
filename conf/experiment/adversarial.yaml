# @package _global_
# python run.py +experiment=adversarial
description: The paper's Table 1 on ten adversarial markets and the worst on record, over N, T and the floor
algorithms: [ada_barrons, ada_barrons_tuned, ada_barrons_practical, ada_barrons_eta1,
             universal_portfolio, ons, ftrl, eg, soft_bayes, crp]
markets: [leader, alternate, comeback, late_switch, last_round, rare_event, horse_race, starve,
          ambush, greedy, record]
n_assets: [2, 5, 10]
horizons: [100, 1000, 10000, 100000]
floors: [0.5, 0.1, 0.01, 0.001, 0]
budgets:
  universal_portfolio: 0.2  # Past N = 2 its regret is then computed, on the one-winner markets.
curve_points: 16  # few, since there are 8,000 curves
weights_on: [late_switch]
