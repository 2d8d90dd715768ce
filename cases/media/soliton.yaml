# A bright soliton. The Kerr effect balances the anomalous dispersion of a Lorentz pole below the
# carrier, so the pulse keeps its width from `start` to `end`, five dispersion lengths apart. With
# chi3: 0 it spreads to over three times that.
#
# The medium is a model, chosen for a short dispersion length. The carrier's angular frequency and
# the speed of light are 1, and the amplitude is that of the nonlinear Schroedinger equation.
system: maxwell
energy: kerr
parameters:
  epsilon: 2.25
  chi3: 1
  w0: 0.46
  wp: sqrt(3)*w0
  duration: 25
  # The wave number k, and its first two derivatives by the frequency.
  k: sqrt(epsilon + wp^2/(w0^2 - 1))
  k1: (epsilon + (wp*w0)^2/(w0^2 - 1)^2)/k
  k2: (epsilon + (wp*w0)^2*(w0^2 + 3)/(w0^2 - 1)^3 - k1^2)/k
  distance: 5*duration^2/abs(k2)
  amplitude: sqrt(8*k*abs(k2)/3)/duration  # for chi3 = 1
medium:
  poles: [{plasma: wp, resonance: w0}]
grid: {cells: [4000], lower: -40, upper: distance + 40, boundary: pml, pml_cells: 40}
sources:
  D3: 2*k*amplitude*delta(x + 10)*sech(t/duration - 10)*cos(t)
scheme: {name: fdtd, order: 8, time_order: 4}
time: {end: k1*distance + 30*duration, cfl: 1}
probes:
  start: {at: [0]}
  end: {at: [distance]}
output: {every: 200, fields: [E]}
