# A pulse meets glass head-on. By Fresnel, (1 - n)/(1 + n) = -0.2 of its field comes back and
# 2/(1 + n) = 0.8 goes through. See air.E3 and glass.E3 in probes.csv.
system: maxwell
energy: linear
parameters: {n: 1.5, width: 0.15}
materials:
  epsilon: if(x < 0, 1, if(x > 0, n^2, (1 + n^2)/2))  # the mean on the surface itself
grid:
  cells: [800]
  lower: [-2]
  upper: [2]
  boundary: pml
initial:
  D3: exp(-((x + 1.1)/width)^2)
  B2: -exp(-((x + 1.1)/width)^2)
scheme: {name: simm, order: 4}
time: {end: 4.5, cfl: 0.25}
probes:
  air: {at: [-0.5]}
  glass: {at: [0.5]}
output: {every: 0.25}
