# The market that has hurt the learner most at this N, T and floor, from the record book.
_target_: experiments.attacks.markets.RecordMarket
# With no record, a short search starts from the book's markets and plays games x T rounds.
games: min(100, 36 + 1e5 / (N * T))  # a number, or arithmetic in N and T
search_seed: 0
about:
  label: record
  distinct_rows: min(10 * N, T)
