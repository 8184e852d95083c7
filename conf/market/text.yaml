_target_: experiments.markets.text.read_text
path: null  # any file of bytes
longest_context: 5  # the models are 1/256, and the orders 0 to this
about:
  label: your text
