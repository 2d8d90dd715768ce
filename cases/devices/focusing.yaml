# A ring of compressed gas. Half of it converges on the centre, and the layers absorb all that leaves.
# While the pulse is weak, focus.rho follows Poisson's formula for the wave equation in 2D. Raise the
# amplitude to 0.3 to see the front steepen on its way in.
system: acoustics
energy: polytropic
parameters: {amplitude: 0.001, radius: 0.5, width: 0.07}
grid:
  cells: [160, 160]
  lower: [-1, -1]
  upper: [1, 1]
  boundary: pml
initial:
  rho: 1 + amplitude*exp(-((sqrt(x^2 + y^2) - radius)/width)^2)
scheme: {name: htc, order: 6}
time: {end: 2, cfl: 1}
probes:
  focus: {at: [0, 0]}
output: {every: 0.125, fields: [rho]}
