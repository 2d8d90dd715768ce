# An acoustic simple wave. The sound speed c = rho^((gamma - 1)/2) is constant along dx/dt = c,
# so the wave steepens, and would break at t = 1/(k a) = 3.2.
system: acoustics
energy: polytropic
parameters: {gamma: 1.4, a: 0.05, k: 2*pi}
grid: {cells: [200], lower: [0], upper: [1]}
initial:
  rho: (1 + a*sin(k*x))^(2/(gamma - 1))
  v1: 2/(gamma + 1)*((1 + a*sin(k*x))^((gamma + 1)/(gamma - 1)) - 1)
exact:
  # c = 1 + a sin(k (x - c t)) is implicit. Twelve substitutions solve it to 1e-7 up to t = 1.
  rho: >-
    (1 + a*sin(
    k*(x - t) - k*a*t*sin(k*(x - t) - k*a*t*sin(k*(x - t) - k*a*t*sin(
    k*(x - t) - k*a*t*sin(k*(x - t) - k*a*t*sin(k*(x - t) - k*a*t*sin(
    k*(x - t) - k*a*t*sin(k*(x - t) - k*a*t*sin(k*(x - t) - k*a*t*sin(
    k*(x - t) - k*a*t*sin(k*(x - t) - k*a*t*sin(k*(x - t) - k*a*t*sin(
    k*(x - t)))))))))))))))^(2/(gamma - 1))
scheme: {name: simm}
time: {end: 1, cfl: 0.5}
output: {every: 0.25}
