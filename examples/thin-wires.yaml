# A plane pulse meets three metal wires, far thinner than the pulse is long, and then a glass rod.
# The cells at the wires are too small for the step. Only they are implicit; the summary tells how many.
title: A pulse scattered by thin wires
physics: maxwell
parameters: { radius: 0.001, coarse: 0.008, gap: 0.3, width: 0.05 }
domain:
  shape: difference
  shapes:
    - { shape: rectangle, x: [0, 2], y: [-0.45, 0.45] }
    - { shape: disk, radius: radius, centre: [0.7, -gap], boundary: wires }
    - { shape: disk, radius: radius, centre: [0.7, 0], boundary: wires }
    - { shape: disk, radius: radius, centre: [0.7, gap], boundary: wires }
  regions: { glass: { shape: disk, radius: 0.2, centre: [1.2, 0] } }
  size: min(coarse, 0.4*hypot(x - 0.7, min(abs(y), abs(abs(y) - gap))))
permittivity: { glass: 2.25, default: 1 }
fields:
  E:
    initial: exp(-((x - 0.3)/width)^2)
    boundary: { wires: conductor, left: absorbing, right: absorbing, top: magnetic, bottom: magnetic }
  H:
    initial: [0, -exp(-((x - 0.3)/width)^2)] # travels to the right
time: { end: 1.25 }
output: { every: 0.05, probes: { focus: [1.38, 0] } }
