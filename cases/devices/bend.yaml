# A silicon waveguide turns a corner. The source has the profile of the guided mode, so it launches
# that mode alone, both ways, with amplitude 1 and the effective index beta/omega = 2.5366.
system: maxwell
energy: linear
parameters:
  n: 3.4
  width: 0.5
  radius: 1
  kappa: 3.2  # the mode goes as cos(kappa y) in the guide, and decays at the rate gamma outside
  gamma: kappa*tan(kappa*width/2)
  omega: hypot(kappa, gamma)/sqrt(n^2 - 1)
  beta: hypot(gamma, omega)
materials:
  epsilon: if(abs(hypot(max(x, 0), min(y, 0)) - radius) < width/2, n^2, 1)
  outside: abs(y + radius) - width/2
  mode: if(outside < 0, cos(kappa*(y + radius)), cos(kappa*width/2)*exp(-gamma*outside))
grid:
  cells: [120, 120]
  lower: [-7, -5]
  upper: [5, 7]
  boundary: pml
sources:  # switched on smoothly
  D3: 2*beta/omega*delta(x + 5)*mode*sin(omega*t)*(1 + erf((t - 24)/8))/2
scheme: {name: fdtd, order: 4}
time: {end: 100, cfl: 1}
probes:
  before: {at: [-3, -radius]}
  after: {at: [radius, 4]}
output: {every: 20, fields: [E]}
