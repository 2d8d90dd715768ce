# The paper's acoustic pulse at a hundred times its step, Courant number 28. The energy stays exact,
# but a step this long follows only the longest waves. The solver picks the FFT preconditioner.
system: acoustics
energy: polytropic
parameters: {sigma: 0.05}
grid:
  cells: [200, 200]
  lower: [-0.5, -0.5]
  upper: [0.5, 0.5]
initial:
  rho: 4 + exp(-(x^2 + y^2)/(2*sigma^2))
scheme: {name: simm}
time: {end: 10, dt: 0.1}
output: {diagnostics_every: 1}
