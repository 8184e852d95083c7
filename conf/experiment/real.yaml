# @package _global_
# python run.py +experiment=real
description: Wealth on six historical stock markets, against the fee and against worst regret
plan: experiments.studies.real.plan.real_and_attacked
measure: experiments.studies.real.measure.regret
report: experiments.studies.real.report
algorithms: [ada_barrons, ada_barrons_practical, ada_barrons_eta1, universal_portfolio, ons,
             ons2006, ftrl, eg, eg_customary, soft_bayes, ogd, lb_ada_curv_ons, optimistic_lb_ftrl,
             pae_dons, crp, buy_and_hold, anticor, pamr, cwmr, olmar, rmr, corn]
markets: [nyse_o, nyse_n, tse, sp500, msci, djia]
curve_points: 400
budgets: {anticor: 30, corn: 30, pae_dons: 30}
# The size of the attack
n_assets: [2]
horizons: [1000]
floors: [0.5, 0.01]
options:
  rebalance_every: 1  # trade in one round of this many
  free_cash: false    # spare the asset that market.NAME.cash=true adds from fees
  attack: null        # whether to play the adversaries too; null: only beside all six data sets
  adversaries: [leader, alternate, comeback, late_switch, last_round, rare_event, horse_race, starve,
                ambush, greedy, record]
  siege_games: 100    # the search that a learner with no record gets
