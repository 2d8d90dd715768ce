# Lucca and Dumbser (2025), section 4.2: a nonlinear acoustic pulse, shown there at t = 0.25.
system: acoustics
energy: polytropic
parameters: {gamma: 1.4, sigma: 0.05}
grid:
  cells: [400, 400]
  lower: [-0.5, -0.5]
  upper: [0.5, 0.5]
initial:
  # The paper writes p for this field; we take it as the density.
  rho: 4 + exp(-(x^2 + y^2)/(2*sigma^2))
scheme: {name: htc}
time: {end: 10, cfl: 0.4}
output: {directory: out/acoustics-htc, every: 1, times: [0.25]}
