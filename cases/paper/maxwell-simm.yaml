# Lucca and Dumbser (2025), section 4.1: a nonlinear Maxwell pulse, shown there at t = 0.5.
system: maxwell
energy: cubic
parameters:
  a: 0.01
  sigma: 0.1  # the paper does not give the width
grid:
  cells: [100, 100]
  lower: [-1, -1]
  upper: [1, 1]
initial:
  B3: 0.01*exp(-(x^2 + y^2)/(2*sigma^2))
  D3: 0.01*exp(-(x^2 + y^2)/(2*sigma^2))
scheme: {name: simm}
time: {end: 10, dt: 0.001}
output: {directory: out/maxwell-simm, every: 0.5}
