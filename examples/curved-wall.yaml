# Heat enters a wavy wall through a patch on its underside. The wall's fibres lie at 45 degrees, and conduct up to nine
# times better when they are hot, so the plume leans. The top radiates.
title: A hot patch under a fibrous wall
discretization: mimetic
domain:
  shape: transfinite
  bottom: [3*s, 0.15*sin(2*pi*s)] # bottom and top run from left to right
  top: [3*s, 1.2 + 0.25*sin(3*pi*s)]
  left: [-0.2*sin(pi*s), 1.2*s] # left and right run from bottom to top
  right: [3 + 0.2*sin(pi*s), 1.2*s]
  divisions: [72, 32]
  boundaries: { patch: y < 0.5 and abs(x - 0.9) < 0.4 }
fields:
  T:
    diffusion: [[0.1 + 0.4*T^2, 0.4*T^2], [0.4*T^2, 0.1 + 0.4*T^2]]
    boundary:
      patch: { value: 1 - exp(-20*t) }
      top: { flux: -T^4 }
time: { end: 1.5, method: fsrk }
output: { every: 0.25, probes: { downstream: [1.6, 0.7], upstream: [0.2, 0.7] } }
