# Domains form in a closed membrane and merge. The mobility is degenerate: matter moves mostly along their rims.
title: Phase separation on a sphere
physics: cahn-hilliard
parameters: { width: 0.03 }
domain: { shape: sphere, radius: 1, size: 0.03 }
fields:
  c:
    freeEnergy: (c^2 - 1)^2/4
    gradientEnergy: width^2
    mobility: 1 - c^2
    initial: -0.2 + 0.2*(random() - 0.5)
time: { end: 0.25, tolerance: 1e-3 }
output: { every: 0.025 }
