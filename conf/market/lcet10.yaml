_target_: experiments.markets.text.load_text
name: lcet10
longest_context: 5
about:
  label: lcet10
