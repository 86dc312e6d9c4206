# A few seeds grow into a coral-like maze (Pearson 1993). With feed 0.03 they divide into spots instead.
title: Gray-Scott coral
parameters: { feed: 0.055, kill: 0.062 }
domain: { shape: rectangle, x: [0, 2], y: [0, 1.5], divisions: [240, 180], periodic: [x, y] }
fields:
  u:
    diffusion: 2e-5
    reaction: feed*(1 - u) - u*v^2
    initial: 1 - exp(-300*min((x - 0.6)^2 + (y - 0.5)^2, (x - 1.4)^2 + (y - 1)^2))/2
  v:
    diffusion: 1e-5
    reaction: u*v^2 - (feed + kill)*v
    initial: exp(-300*min((x - 0.6)^2 + (y - 0.5)^2, (x - 1.4)^2 + (y - 1)^2))*(0.3 + 0.2*random())
time: { end: 10000, step: 2.5 }
output: { every: 500 }
