# A breather of the sine-Gordon equation, phi_tt = phi_xx - sin(phi), with w = phi_t and s = phi_x:
# phi = 4 atan(a sin(omega t) sech(k x)). The energy is convex only for |phi| < pi/2, which holds
# for omega above 0.924.
system:
  w: {kind: scalar, dual: u, rate: dx(tension) - torque}
  phi: {kind: scalar, dual: torque, rate: u}
  s: {kind: scalar, dual: tension, rate: dx(u)}
energy: (w^2 + s^2)/2 + 2*sin(phi/2)^2
parameters:
  omega: 0.95
  k: sqrt(1 - omega^2)
  a: k/omega
grid: {cells: [400], lower: [-70], upper: [70]}
initial:
  w: 4*k*sech(k*x)
exact:
  phi: 4*atan(a*sin(omega*t)*sech(k*x))
scheme: {name: simm, order: 8}
time: {end: 15, dt: 0.02}
output: {every: 0.5}
probes:
  centre: {at: [0]}
