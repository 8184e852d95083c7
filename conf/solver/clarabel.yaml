# The conic programs, solved by an open-source interior-point method.
name: clarabel
# Rough nanoseconds of one solve over R rows. One that needs no exponential cone is ten times faster.
cost: 3e6 + 1e4 * N**2 + R * (2.5e4 + 500 * N)
