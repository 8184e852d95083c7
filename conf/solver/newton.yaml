# Compiled active-set Newton methods: exact to rounding, and by far the fastest.
name: newton
cost: R * (8 + 3.5 * N + N**2 / 20)  # rough nanoseconds of one solve over R rows
