# A pulse in a silicon waveguide turns a corner. The source has the profile of the guided mode at the
# frequency 0.225, whose effective index is beta/omega = 2.5366, and launches it both ways.
# The transmittance is the flux `after`, over the flux `before` of a run with bent = 0.
system: maxwell
energy: linear
parameters:
  n: 3.4
  width: 0.5
  radius: 1
  bent: 1
  kappa: 3.2  # the mode goes as cos(kappa y) in the guide, and decays at the rate gamma outside
  gamma: kappa*tan(kappa*width/2)
  omega: hypot(kappa, gamma)/sqrt(n^2 - 1)
  beta: hypot(gamma, omega)
materials:
  off_axis: if(bent, hypot(max(x, 0), min(y, 0)) - radius, y + radius)
  epsilon: if(abs(off_axis) < width/2, n^2, 1)
  outside: abs(y + radius) - width/2
  mode: if(outside < 0, cos(kappa*(y + radius)), cos(kappa*width/2)*exp(-gamma*outside))
grid:
  cells: [120, 120]
  lower: [-7, -5]
  upper: [5, 7]
  boundary: pml
sources:
  D3: 2*beta/omega*delta(x + 5)*mode*sin(omega*(t - 16))*exp(-((t - 16)/4)^2)
scheme: {name: fdtd, order: 4}
time: {end: 100, cfl: 1}
monitors:
  before:
    flux: {x: -3}
    box: {lower: [-3, -radius - 1.5], upper: [-3, -radius + 1.5]}
    frequencies: &band {from: 0.17, to: 0.28, count: 100}
  after:
    flux: {y: 4}
    box: {lower: [radius - 1.5, 4], upper: [radius + 1.5, 4]}
    frequencies: *band
  field: {fourier: [E], frequencies: [omega/(2*pi)]}
output: {every: 20, fields: [E]}
