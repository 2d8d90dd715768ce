# A pulse of light, from 400 to 1000 nm, meets a gold film 30 nm thick. Lengths are in micrometres,
# and light has the speed 1. `heat` is what the film absorbs.
#
# The poles are the Lorentz-Drude fit of Rakic et al., Applied Optics 37, 5271 (1998), for 0.25 to
# 6.2 micrometres, as Meep's materials library lists it.
system: maxwell
energy: linear
parameters:
  thickness: 0.03
  eV: 2*pi/1.23984193  # as an angular frequency
  wp: 9.03*eV
materials:
  gold: (x > 0)*(x < thickness)
medium:
  poles:
    - {plasma: sqrt(0.760)*wp*gold, damping: 0.053*eV}
    - {plasma: sqrt(0.024)*wp*gold, resonance: 0.415*eV, damping: 0.241*eV}
    - {plasma: sqrt(0.010)*wp*gold, resonance: 0.830*eV, damping: 0.345*eV}
    - {plasma: sqrt(0.071)*wp*gold, resonance: 2.969*eV, damping: 0.870*eV}
    - {plasma: sqrt(0.601)*wp*gold, resonance: 4.304*eV, damping: 2.494*eV}
    - {plasma: sqrt(4.384)*wp*gold, resonance: 13.32*eV, damping: 2.214*eV}
grid: {cells: [160], lower: -0.2, upper: 0.2, boundary: pml}
sources:
  D3: 2*delta(x + 0.12)*exp(-((t - 2)/0.4)^2)*sin(2*pi*1.75*(t - 2))
scheme: {name: fdtd, order: 4}
time: {end: 10, cfl: 0.9}
probes:
  before: {at: [-0.06]}
  behind: {at: [0.1]}
monitors:  # over the same flux with thickness = 0, this is the transmittance
  through: {flux: {x: 0.1}, frequencies: {from: 1, to: 2.5, count: 61}}
output: {every: 0.25, fields: [E, gold], probes_every: 5}
