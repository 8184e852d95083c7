_target_: barrons.Barrons
beta: 0.5
eta: null  # 1/(2048 N ln^2 T)
about:
  label: BARRONS, β = 1/2
  caveat: nothing ensures its theorem's condition on β
  colour: '#CC6677'
  marker: 'h'
  cost: 110 + 20 * N + N**2
