# A bowl of 30 mm radius and aperture focuses 500 kHz through water into tissue, in SI units. The
# walls at y = 0 and z = 0 are mirrors, so this is a quarter of it. monitors/peak.h5 maps the
# amplitude of the pressure.
#
# The constants are those of water and brain in materials.py of the Neurotech Development Kit
# (agencyenterprise/neurotechdevkit). It gives no beta, and the sound here is linear.
system: acoustics
energy: liquid
parameters:
  beta: 0
  f: 500e3
  radius: 0.03
  rim: radius*(1 - sqrt(3)/2)  # the depth of the bowl
  surface: 0.01                # of the tissue
  velocity: 0.04               # of the bowl, which makes 60 kPa in water
materials:
  tissue: x > surface
  density: 1000 + 40*tissue
  c: 1500 + 60*tissue
medium:
  absorption: {coefficient: 6.8032*tissue, at: 1e6, power: 1.3, band: [300e3, 1e6]}
grid:
  cells: [112, 44, 44]
  lower: [-0.007, 0, 0]
  upper: [0.049, 0.022, 0.022]
  boundary: [pml, [wall, pml], [wall, pml]]
  pml_cells: 8
sources:  # a sheet sends sound to both sides
  rho: >-
    2*velocity*delta(sqrt((x - radius)^2 + y^2 + z^2) - radius)*(x < rim)
    *sin(2*pi*f*t)*(1 - exp(-(f*t/1.5)^2))
scheme: {name: fdtd, order: 6, time_order: 4}
time: {end: 44e-6, cfl: 2}
probes:
  centre: {at: [radius, 0, 0]}
monitors:
  peak: {maximum: [s], start: 38e-6, plane: {z: 0}}
output: {every: 4e-6, fields: [s], plane: {z: 0}}
