# A circularly polarised wave in a Kerr medium. |E| is constant, so this nonlinear solution is exact,
# and diagnostics.csv has the error. The wave vector is 2 pi (1, 2). Try --set scheme.order=2.
# Point values of an oblique wave are free of divergence only to the order of the scheme, so the run
# warns about div B and div D. That is harmless here.
system: maxwell
energy: kerr
parameters:
  chi3: 0.01
  n: sqrt(1 + chi3)
  omega: 2*pi*sqrt(5)/n
grid: {cells: [32, 32], lower: [0, 0], upper: [1, 1]}
initial:
  D1: 2/sqrt(5)*n^2*sin(2*pi*(x + 2*y))
  D2: -1/sqrt(5)*n^2*sin(2*pi*(x + 2*y))
  D3: n^2*cos(2*pi*(x + 2*y))
  B1: 2/sqrt(5)*n*cos(2*pi*(x + 2*y))
  B2: -1/sqrt(5)*n*cos(2*pi*(x + 2*y))
  B3: -n*sin(2*pi*(x + 2*y))
exact:
  D3: n^2*cos(2*pi*(x + 2*y) - omega*t)
scheme: {name: htc, order: 8}
time: {end: 4, cfl: 1}
