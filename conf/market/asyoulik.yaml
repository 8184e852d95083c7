_target_: experiments.markets.text.load_text
name: asyoulik
longest_context: 5
about:
  label: asyoulik
