# A short current pulse rings a conducting box of sides a and b. The spectrum of corner.E3 peaks at
# the frequencies sqrt((m/a)^2 + (n/b)^2)/2, with m, n >= 1: 0.872, 1.229, 1.514, 1.661, ...
system: maxwell
energy: linear
parameters: {a: 1, b: 0.7, radius: 0.08, duration: 0.3}
grid:
  cells: [40, 28]
  lower: [0, 0]
  upper: [a, b]
  boundary: wall
sources:  # minus the current density
  D3: exp(-((x - 0.27)^2 + (y - 0.22)^2)/radius^2)*(t - 1.5)*exp(-((t - 1.5)/duration)^2)
scheme: {name: simm, order: 4}
time: {end: 60, dt: 0.01}
probes:
  corner: {at: [0.83, 0.55]}
output: {every: 10}
