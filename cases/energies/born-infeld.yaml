# Born-Infeld electrodynamics. Its energy couples B with D, so it needs HTC, where both share cells.
# The last two terms under the root are |D x B|^2.
system: maxwell
energy: sqrt(1 + B^2 + D^2 + B^2*D^2 - dot(B, D)^2) - 1
parameters: {sigma: 0.15}
grid:
  cells: [128, 128]
  lower: [-1, -1]
  upper: [1, 1]
initial:
  D3: 0.4*exp(-(x^2 + y^2)/(2*sigma^2))
  B3: 0.3*exp(-((x - 0.2)^2 + y^2)/(2*sigma^2))
scheme: {name: htc, order: 4}
time: {end: 0.5, cfl: 0.5}
output: {every: 0.1}
