# The conic programs, solved by MOSEK. Needs a licence.
name: mosek
cost: 3e6 + 1e4 * N**2 + R * (2.5e4 + 500 * N)  # Clarabel's, for want of a measurement
