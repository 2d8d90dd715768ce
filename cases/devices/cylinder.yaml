# A pulsed line current beside a glass cylinder of radius 1. At the probes, E3 is within 1% of Mie's
# series. For the other polarisation, drive B3 in place of D3 and read H3.
system: maxwell
energy: linear
parameters:
  n: 2
  resolution: 10  # cells a radius
  edge: 2 + 6/resolution
materials:
  epsilon: if(x^2 + y^2 < 1, n^2, 1)
grid:
  cells: [4*resolution + 12, 4*resolution + 12]
  lower: -edge
  upper: edge
  boundary: pml
  pml_cells: 6
sources:  # minus the current density
  D3: delta(x + 1.5)*delta(y)*exp(-(t - 6.25)^2/(2*1.25^2))*sin(2*pi*0.4*(t - 6.25))
scheme: {name: fdtd, order: 4}
time: {end: 24, cfl: 1}
probes:
  ahead: {at: [1.5, 0]}
  aside: {at: [0, 1.5]}
output: {every: 2, fields: [E, H]}
