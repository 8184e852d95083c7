_target_: experiments.markets.text.load_text
name: plrabn12
longest_context: 5
about:
  label: plrabn12
