# @package _global_
# python run.py +experiment=table
description: The paper's Table 1 measured, with its successors; growth in T, N and G, and time
plan: experiments.studies.table.plan.cross
report: experiments.studies.table.report
algorithms: [universal_portfolio, ons, ftrl, eg, soft_bayes, ada_barrons_eager, ada_barrons,
             ada_barrons_practical, ada_barrons_eta1, bisons, bisons_practical, pae_dons, vb_ftrl,
             vb_ftrl_practical, lb_omd, adaptive_lb_ftrl, optimistic_lb_ftrl, lb_ada_curv_ons]
markets: [leader, alternate, comeback, late_switch, last_round, rare_event, horse_race, starve,
          ambush, greedy, record]
# Three axes that meet at options.centre.
n_assets: [2, 3, 5, 10]
horizons: [1e2, 3e2, 1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6]
floors: [0.3, 0.1, 0.01, 0.001, 0]
curve_points: 1
budgets:
  universal_portfolio: 0.6  # as in the main job, its regret is then computed past N = 2
market:
  tuned_siege:
    games: min(150, 10 + 6e6 / (N * T))  # if it is added to the markets
options:
  centre: {n_assets: 2, horizon: 1e5, floor: 0.01}  # on each axis, the value nearest to this
  also_centred_at: [1e4]  # played too, so that a shorter run can stand beside this one
  # These barely learn in a game that can be played, so their growth is integrated on `leader`.
  integrated: [ada_barrons_eager, ada_barrons, bisons]
  integrated_horizons: [1e16, 3e16, 1e17, 3e17, 1e18]  # N and G are varied at the last
  timed_market: log_normal  # Its rows never repeat, so a leader's cost grows with t.
  timed_horizons: [1000, 2000, 4000, 8000]  # at the centre's N; cut to the longest horizon
  timed_assets: [4, 8, 16, 32]  # at the first timed horizon
  parts:
    In the paper: [universal_portfolio, ons, ftrl, eg, soft_bayes, ada_barrons_eager, ada_barrons,
                   ada_barrons_practical, ada_barrons_eta1]
    Published since: [bisons, bisons_practical, pae_dons, vb_ftrl, vb_ftrl_practical, lb_omd,
                      adaptive_lb_ftrl, optimistic_lb_ftrl, lb_ada_curv_ons]
  # The narrow table leaves these out.
  full_only: [ada_barrons_eager, ada_barrons_practical, ada_barrons_eta1, bisons_practical,
              pae_dons, vb_ftrl_practical, lb_omd, adaptive_lb_ftrl, optimistic_lb_ftrl]
  remarks:
    universal_portfolio: ours is a sampler, not the method whose cost the paper quotes; at N = 2
      it is a much faster quadrature
    ada_barrons: solves for the leader only when a restart cannot be ruled out
    adaptive_lb_ftrl: L is the best CRP's loss, and the proved bound takes L at its largest
    optimistic_lb_ftrl: V is the market's gradual variation
