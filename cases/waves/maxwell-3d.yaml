# A ring of electric flux that radiates in three dimensions. Giving D as a curl makes div D zero to
# round-off on the grid, and the scheme keeps it so.
system: maxwell
energy: cubic
parameters: {a: 0.1, sigma: 0.15}
grid:
  cells: [48, 48, 48]
  lower: [-1, -1, -1]
  upper: [1, 1, 1]
initial:
  D: {curl_of: [0, 0, "0.1*exp(-(x^2 + y^2 + z^2)/(2*sigma^2))"]}
scheme: {name: simm}
time: {end: 0.4, cfl: 0.5}
output: {every: 0.1}
