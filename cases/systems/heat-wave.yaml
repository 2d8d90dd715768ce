# Heat that travels as a damped wave (Cattaneo): tau dq/dt + q = -kappa grad T, between insulating
# walls. T is the excess temperature and q the heat flux. The column `heat` of diagnostics.csv is what
# the damping has taken from the quadratic energy below.
system:
  U: {kind: scalar, dual: T, rate: -div(q)}
  J: {kind: vector, dual: q, rate: -grad(T) - q/kappa}
energy: U^2/(2*capacity) + kappa*J^2/(2*tau)
parameters:
  capacity: 2
  kappa: 0.5
  tau: 0.8
  k: 2*pi
  omega: sqrt(kappa*k^2/(capacity*tau) - 1/(2*tau)^2)
grid: {cells: [40], lower: [0], upper: [1], boundary: wall}
initial:
  U: capacity*cos(k*x)
exact:
  U: capacity*exp(-t/(2*tau))*(cos(omega*t) + sin(omega*t)/(2*tau*omega))*cos(k*x)
  J1: k/omega*exp(-t/(2*tau))*sin(omega*t)*sin(k*x)
scheme: {name: simm, order: 8}
time: {end: 3, dt: 0.005}
probes:
  left: {at: [0.1]}
