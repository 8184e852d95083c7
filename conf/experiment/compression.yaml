# @package _global_
# python run.py +experiment=compression
description: Code length on four English texts, where the models that are mixed often pay 0
plan: experiments.studies.compression.plan.predictions
measure: experiments.studies.compression.measure.code_length
report: experiments.studies.compression.report
algorithms: [ada_barrons, ada_barrons_tuned, ada_barrons_eta003, ada_barrons_practical,
             universal_portfolio, bisons, pae_dons, vb_ftrl, ftrl, soft_bayes, lb_omd,
             adaptive_lb_ftrl, optimistic_lb_ftrl, lb_ada_curv_ons, ons, eg, ons_customary, ons2006, eg_customary]
markets: [alice29, asyoulik, lcet10, plrabn12]
seeds: 1
curve_points: 16  # Each is a best CRP of up to half a million distinct rows.
# These three go over all the earlier rounds again and again. Raise these to play them.
budgets: {universal_portfolio: 10, vb_ftrl: 10, ftrl: 10}
options:
  draw_weights_of: [ada_barrons, soft_bayes, lb_omd]  # if none of them finishes, the best learner
  chaotic:  # Rounding decides these games, so a rerun is not compared with the stored numbers.
    eg_customary: [asyoulik, lcet10, plrabn12]
    ons2006: [plrabn12]
