# A pressure wave and a shear wave cross a solid together, along n = (0.6, 0.8), each with the
# wavelength 1. With s = (-0.8, 0.6), the velocity is n P + s S and the strain is
# -n n P/cp - (n s + s n) S/(2 cs). diagnostics.csv has the error.
system: elasticity
energy: linear
parameters:
  density: 2
  lambda: 4
  mu: 2
  cp: sqrt((lambda + 2*mu)/density)
  cs: sqrt(mu/density)
materials:
  phase: 2*pi*(0.6*x + 0.8*y)
grid: {cells: [40, 30], lower: [0, 0], upper: [1/0.6, 1/0.8]}
initial:
  m1: density*(0.6*sin(phase) - 0.8*cos(phase))
  m2: density*(0.8*sin(phase) + 0.6*cos(phase))
  e11: -0.36*sin(phase)/cp + 0.48*cos(phase)/cs
  e22: -0.64*sin(phase)/cp - 0.48*cos(phase)/cs
  e12: -0.48*sin(phase)/cp + 0.14*cos(phase)/cs
exact:
  m1: density*(0.6*sin(phase - 2*pi*cp*t) - 0.8*cos(phase - 2*pi*cs*t))
  e12: -0.48*sin(phase - 2*pi*cp*t)/cp + 0.14*cos(phase - 2*pi*cs*t)/cs
scheme: {name: htc, order: 8}
time: {end: 1.3, cfl: 0.5}
output: {fields: [u, stress]}
