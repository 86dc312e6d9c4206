# A polysilicon actuator with two arms, in SI units. The current enters and leaves by the anchors on the left. It heats
# the thin arm more than the wide one, so the thin arm grows longer and bends the tip down.
title: A heated actuator
physics: joule-heating
parameters: { um: 1e-6, supply: 4, thickness: 2*um }
domain:
  shape: polygon
  points:
    - [0, 0]
    - [40*um, 0]
    - [40*um, -14*um]
    - [200*um, -14*um]
    - [200*um, 9*um]
    - [0, 9*um]
    - [0, 6*um]
    - [194*um, 6*um]
    - [194*um, 3*um]
    - [0, 3*um]
  boundaries: { supply: x == 0 and y > 5*um, ground: x == 0 and y < 4*um }
  size: 1.5*um
ambient: 300
electricalConductivity: 5e4/(1 + 1.25e-3*(T - 300))
thermalConductivity: 40*(300/T)^0.4
heatCapacity: 2330*700
heatSource: -2e4*(T - 300)/thickness # lost to the substrate, through a gap of air
elasticity: { youngModulus: 160e9, poissonRatio: 0.22, expansion: 2.7e-6 }
boundary:
  supply: { voltage: supply, temperature: 300, displacement: 0 }
  ground: { voltage: 0, temperature: 300, displacement: 0 }
time: { end: 1e-3, tolerance: 1e-3 }
quantities:
  stroke: { at: [200*um, 0], value: "-displacement[1]" }
  amperes: power*thickness/supply
output: { every: 1e-4 }
