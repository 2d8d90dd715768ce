# A plane pulse meets a glass cylinder of radius 1. Its scattering cross-section, within 1% of Mie's
# series, is the flux `scattered` over the flux `incident` of a run without the cylinder:
#   shtc run cross-section.yaml --set parameters.n=1 --output out/empty
#   shtc run cross-section.yaml --set monitors.scattered.subtract=out/empty
# For the other polarisation, drive B3 in place of D3.
system: maxwell
energy: linear
parameters: {n: 2}
materials:
  epsilon: if(x^2 + y^2 < 1, n^2, 1)
grid:
  cells: [96, 96]
  lower: -3
  upper: 3
  boundary: pml
sources:
  D3: delta(x + 1.75)*sin(2*pi*0.3*(t - 6))*exp(-((t - 6)/1.5)^2)
scheme: {name: fdtd, order: 4}
time: {end: 80, cfl: 1}
monitors:
  scattered:
    flux: box
    box: {lower: [-1.4, -1.4], upper: [1.4, 1.4]}
    frequencies: &band {from: 0.1, to: 0.5, count: 81}
  incident:  # across a unit of length, which makes it the intensity
    flux: {x: 0}
    box: {lower: [0, -0.5], upper: [0, 0.5]}
    frequencies: *band
output: {times: [10], fields: [E, H]}
