defaults:
  - schema
  - _self_
  - solver: newton
  - parallel: local
  - override hydra/hydra_logging: none
  - override hydra/job_logging: none
# A run's record is its folder under results/, so a plain run leaves nothing of Hydra's behind.
hydra:
  run: {dir: .}
  output_subdir: null
  job: {name: barrons}

# What to sweep. Also: solver=newton|clarabel|mosek, and one learner's or market's
# settings, as in algorithm.ada_barrons.eta=0.1 or market.file.path=prices.csv.
algorithms: [ada_barrons, ada_barrons_eta1, universal_portfolio, ons, ftrl, eg, soft_bayes, crp]
markets: [leader, alternate, comeback, late_switch, last_round, rare_event, horse_race, starve,
          ambush, greedy]
extra_algorithms: []    # added to the experiment's own: names, or module.Class
extra_markets: []
n_assets: [2]           # N, for generated markets
horizons: [1000]        # T, for generated markets
floors: [0]             # what a losing asset pays, where the winner pays 1
seeds: 3                # how many, for random markets and learners
max_cell_seconds: 600   # a cell estimated to cost more is marked as skipped
budgets: {}             # the same limit, for one learner
beside: null            # show stored learners too: published, or a run's folder
book: null              # your own record book: a file of attacks, read beside the packaged one

# What to keep
curve_points: 200       # at most, in each regret curve
weights_on: []          # the markets whose thinned weights are stored, at the longest T and the least N
export_weights: false   # write every round's weights on stored markets, with dates and names
fees: [0.001, 0.005]    # proportional fees, for wealth on stored markets
periods_per_year: null  # null: from the dates, or 252 without any

# How to run. Also: parallel=local|dask, and parallel.address=tcp://HOST:PORT.
n_jobs: -1              # -1: every core
name: ""                # of the run's folders; by default the experiment's, or that and a hash
output_dir: .           # the root for results/ and figures/
data_dir: null          # a folder with the stock data or the texts, for offline use
resume: true            # reuse the cells stored under results/.cells
dry_run: false          # only count the cells and estimate their cost
draw: true
write_book: false       # write the records that a search has beaten

# What an experiment is made of
description: ""
plan: experiments.sweep.plan.grid
measure: experiments.sweep.regret.regret
report: experiments.studies.adversarial
options: {}             # the experiment's own settings
