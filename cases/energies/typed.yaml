# An energy of your own: a dielectric whose response stiffens and then saturates. The solver derives
# E = dEnergy/dD, compiles the kernels, and conserves this energy to round-off.
system: maxwell
energy: B^2/2 + D^2 - s^2/4*log(1 + D^2/s^2)
parameters: {s: 0.5, sigma: 0.1}
grid:
  cells: [128, 128]
  lower: [-1, -1]
  upper: [1, 1]
initial:
  D3: exp(-(x^2 + y^2)/(2*sigma^2))
scheme: {name: simm, order: 4}
time: {end: 0.5, cfl: 0.5}
output: {every: 0.1, fields: [B, D, E]}
