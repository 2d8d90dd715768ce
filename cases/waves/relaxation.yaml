# The paper's GLM wave, run past its breaking. Runge-Kutta alone then lets the energy drift;
# relaxation holds it to round-off. Compare with --set scheme.relaxation=false. The run warns
# that the wave has steepened beyond the grid, which is the point here.
system: maxwell-glm
energy: quartic
grid: {cells: [200, 200], lower: [0, 0], upper: [1, 1]}
initial:
  B1: 0.125*sin(2*pi*(x + y))
  B3: 0.5*sin(2*pi*(x + y))
  D1: 0.25*sin(2*pi*(x + y))
  D2: 0.5*sin(2*pi*(x + y))
  phi: 0.125*sin(2*pi*(x + y))
  psi: 0.25*sin(2*pi*(x + y))
scheme: {name: htc, relaxation: true}
time: {end: 2, cfl: 0.5}
output: {every: 0.5}
