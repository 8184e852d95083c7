# @package _global_
# python run.py +experiment=worst_case
# python run.py +experiment=worst_case algorithms=[ons] n_assets=2 horizons=1e4 floors=0.01
description: What breaks each learner, with a market to replay, beside its bound and the minimax
plan: experiments.studies.worst_case.plan.sequences
measure: experiments.studies.worst_case.measure.search
report: experiments.studies.worst_case.report
algorithms: [ada_barrons, ada_barrons_tuned, ada_barrons_practical, ada_barrons_eta1, barrons,
             universal_portfolio, ons, ftrl, eg, soft_bayes, crp, buy_and_hold, bisons,
             bisons_practical, vb_ftrl, vb_ftrl_practical, lb_omd, adaptive_lb_ftrl,
             lb_ada_curv_ons, optimistic_lb_ftrl, pae_dons]
# The searches start from `markets` and from the record book. write_book=true keeps what they find.
markets: [leader, alternate, comeback, late_switch, last_round, rare_event, horse_race, starve,
          ambush, greedy]
n_assets: [2, 3]
horizons: [4, 6, 8, 10, 100, 1000]
floors: [0]
seeds: 1  # independent searches
max_cell_seconds: 3600
options:
  most_sequences: 10000  # Try every sequence of unit vectors wherever N^T is at most this.
  # The budgets of one search, in games of T rounds: a number, or arithmetic in N and T.
  trials: min(50 + T, 5e6 / T)                    # edits of a sequence of unit vectors
  siege_games: min(8 * sqrt(T), 500, 4e7 / T)     # settings of the siege
  edits: min(15 * sqrt(T), 1500, 6e7 / T)         # edits of a campaign
  games: min(T, 4000, 3e8 / T)                    # the rest: decoys, and CMA-ES over campaigns
  fresh_seeds: 10  # that score a random learner
