# @package _global_
# python run.py +experiment=lemmas
description: How close the paper's explicit inequalities come to failing along runs
measure: experiments.studies.lemmas.measure.lemmas
report: experiments.studies.lemmas.report
algorithms: [ada_barrons, ada_barrons_eta300, ada_barrons_eta1]
markets: [leader, alternate, comeback, late_switch, last_round, rare_event, horse_race, starve,
          ambush, greedy, record, log_normal]
n_assets: [2, 5, 10]
horizons: [100, 1000, 10000]
floors: [0]
