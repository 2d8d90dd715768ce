# A plane pulse passing a nonlinear glass rod, which focuses it. A material replaces a parameter of
# the same name. It can also come from a file: epsilon: {file: rod.h5, dataset: /epsilon}.
system: maxwell
energy: kerr
materials:
  rod: x^2 + y^2 < 0.3^2
  epsilon: 1 + 1.25*rod
  chi3: 0.05*rod
grid:
  cells: [240, 160]
  lower: [-1.5, -1]
  upper: [1.5, 1]
initial:
  D3: exp(-((x + 0.8)/0.1)^2)
  B2: -exp(-((x + 0.8)/0.1)^2)
scheme: {name: simm}
time: {end: 1.5, cfl: 0.5}
output: {every: 0.25, fields: [B, E, energy_density]}
