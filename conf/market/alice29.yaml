_target_: experiments.markets.text.load_text
name: alice29
longest_context: 5
about:
  label: alice29
