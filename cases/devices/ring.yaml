# A pulse rings a silicon ring of radii 1 and 2. The modes with 3, 4 and 5 waves around it have the
# frequencies 0.118192, 0.147431 and 0.175779, and Q = 77.3, 344 and 1634. Find them in inside.E3.
system: maxwell
energy: linear
parameters:
  n: 3.4
  resolution: 7  # cells across the ring's wall
  edge: 4 + 6/resolution
materials:
  epsilon: if(abs(hypot(x, y) - 1.5) < 0.5, n^2, 1)
grid:
  cells: [8*resolution + 12, 8*resolution + 12]
  lower: -edge
  upper: edge
  boundary: pml
  pml_cells: 6
sources:  # minus the current density
  D3: delta(x - 1.3)*delta(y)*exp(-(t - 30)^2/(2*6^2))*sin(2*pi*0.15*(t - 30))
scheme: {name: fdtd, order: 4}
time: {end: 200, cfl: 1}
probes:
  inside: {at: [-1.6, 0]}
output: {times: [30, 60], fields: [E]}
