# Sod's shock tube (J. Comput. Phys. 27, 1978): gas at rest, with density and pressure 1 and 1 on the
# left and 0.125 and 0.1 on the right. A rarefaction runs to the left. At the end the contact is at
# x = 0.371 and the shock at 0.701, with a density of 0.426 before the contact and 0.266 after it.
system: euler
energy: ideal-gas
parameters: {gamma: 1.4, cv: 1}
materials:
  density: if(x < 0, 1, 0.125)
  pressure: if(x < 0, 1, 0.1)
grid: {cells: [400], lower: [-1], upper: [1], boundary: wall}
initial:
  rho: density
  rhoS: cv*density*log(pressure/density^gamma)
scheme: {name: htc, dissipation: shocks, relaxation: true}
time: {end: 0.4, cfl: 0.5}
output: {every: 0.1}
