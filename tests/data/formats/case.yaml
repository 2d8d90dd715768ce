# The run behind the sample files: a material, a source, a wall and a layer on a tiny grid.
system: maxwell
energy: kerr
parameters: {chi3: 0.1}
materials: {epsilon: 2 + sin(2*pi*y)}
grid:
  cells: [8, 4]
  lower: [0, 0]
  upper: [2, 1]
  boundary: [[wall, pml], periodic]
  pml_cells: 3
initial:
  B: {curl_of: [0, 0, "0.05*sin(pi*x)*cos(2*pi*y)"]}
sources: {D3: "0.1*sin(5*t)*exp(-10*(x - 0.5)^2)"}
scheme: {name: simm}
time: {end: 0.02, dt: 0.002}
checkpoint: {every_steps: 6, keep: 2}
