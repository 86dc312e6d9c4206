# A plane pulse crosses a round lens of slow material, which bends it into a focus.
# The step is nearly twice the explicit limit; smoothing keeps it stable without a linear solve.
title: A pulse focused by a lens
physics: wave
parameters: { width: 0.06, radius: 0.3, slowest: 0.6 }
domain: { shape: rectangle, x: [0, 2], y: [-0.6, 0.6], divisions: [400, 240] }
fields:
  u:
    speed: 1 - (1 - slowest)*exp(-(((x - 0.85)^2 + y^2)/radius^2)^2)
    initial: exp(-((x - 0.25)/width)^2)
    initialRate: 2*(x - 0.25)/width^2*exp(-((x - 0.25)/width)^2) # travels to the right
time: { end: 1.15, step: 1/160, method: sspc }
output: { every: 0.05, probes: { focus: [1.1, 0] } }
