# An isentropic vortex, carried along x at unit speed. Total energy is not one of the unknowns: it
# is conserved only through the Abgrall factor. See it drift with --set scheme.flux=central.
system: euler
energy: ideal-gas
parameters:
  gamma: 1.4
  swirl: 5/(2*pi)
  dip: (gamma - 1)/(2*gamma)*swirl^2  # of the temperature
grid:
  cells: [128, 128]
  lower: [-8, -8]
  upper: [8, 8]
materials:  # here only as short names
  density: (1 - dip*exp(1 - x^2 - y^2))^(1/(gamma - 1))
  spin: swirl*exp((1 - x^2 - y^2)/2)
initial:  # the entropy rhoS is zero, so the pressure is rho^gamma
  rho: density
  m1: density*(1 - y*spin)
  m2: density*x*spin
exact:
  rho: (1 - dip*exp(1 - (x - t)^2 - y^2))^(1/(gamma - 1))
scheme: {name: htc, flux: abgrall}
time: {end: 1, cfl: 0.5}
output: {every: 0.25}
