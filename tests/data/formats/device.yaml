# The run behind the device samples: a smoothed rod with a pole, dissipation and monitors.
system: maxwell
energy: kerr
parameters: {chi3: 0.1}
materials:
  rod: (x - 0.6)^2 + (y - 0.45)^2 < 0.3^2
  epsilon: 1 + 3*rod
medium:
  poles: [{plasma: 2*rod, resonance: 3, damping: 0.5}]
grid:
  cells: [10, 5]
  lower: [0, 0]
  upper: [2, 1]
  boundary: [[wall, pml], periodic]
  pml_cells: 3
  smoothing: true
initial:
  B: {curl_of: [0, 0, "0.05*sin(pi*x)"]}
  D2: 0.1*cos(pi*x)
sources: {D3: "0.1*sin(5*t)*exp(-10*(x - 0.5)^2)"}
scheme: {name: fdtd, dissipation: shocks}
time: {end: 0.02, dt: 0.002}
monitors:
  through: {flux: {x: 1.1}, frequencies: [10, 15]}
  peak: {maximum: [E]}
checkpoint: {every_steps: 6, keep: 2}
