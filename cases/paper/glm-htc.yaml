# Lucca and Dumbser (2025), section 4.3: a plane wave of the nonlinear Maxwell-GLM system.
# This size is a cluster job. On a laptop, add --set 'grid.cells=[3840,50]'.
system: maxwell-glm
energy: quartic
grid:  # the paper gives no domain; the unit square holds one period
  cells: [38400, 50]
  lower: [0, 0]
  upper: [1, 1]
initial:  # the paper's text has a wave along x, its formula a diagonal one; this is the formula
  B1: 0.125*sin(2*pi*(x + y))
  B3: 0.5*sin(2*pi*(x + y))
  D1: 0.25*sin(2*pi*(x + y))
  D2: 0.5*sin(2*pi*(x + y))
  phi: 0.125*sin(2*pi*(x + y))
  psi: 0.25*sin(2*pi*(x + y))
scheme: {name: htc}
time: {end: 0.5, cfl: 0.5}  # the paper gives neither
output: {directory: out/glm-htc, every: 0.25}
