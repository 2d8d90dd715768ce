# A current sheet at x = 0 sends a wave into a Kerr medium. Nothing disperses, so the third harmonic
# stays in phase. While it is weak, its amplitude is (3/8) chi3 A^3 omega x for a wave of amplitude A.
system: maxwell
energy: kerr
parameters: {chi3: 0.001, omega: 2*pi, width: 0.04}
grid:
  cells: [660]
  lower: [-1]
  upper: [10]
  boundary: pml
sources:  # switched on smoothly; A is close to 1
  D3: 2/(width*sqrt(pi))*exp(-(x/width)^2)*sin(omega*t)*(1 + erf(t - 4))/2
scheme: {name: htc, order: 6}
time: {end: 24, dt: 0.0125}
probes:
  x2: {at: [2]}
  x4: {at: [4]}
  x8: {at: [8]}
monitors:  # over four periods, so an amplitude is half the modulus
  harmonics: {fourier: [E], frequencies: [1, 3], box: {lower: [1], upper: [9]}, start: 20, end: 24}
output: {every: 4, fields: [E]}
