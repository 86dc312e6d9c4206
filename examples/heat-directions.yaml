# The heat equation with a known solution, split by directions (Arrarás, in 't Hout, Hundsdorfer and Portero 2017, 4.1).
# Its maximum error is an entry of their Table 3. For the others, set parameters.n to 100, 200 or 400, and time.method to
# douglas or modified-douglas-last. With time.corrections=direct, the last becomes second order too.
title: Heat equation split by directions
parameters: { n: 50 }
domain: { shape: rectangle, x: [0, 1], y: [0, 1], divisions: [n, n] }
discretization: finite-difference
fields:
  u:
    diffusion: 1
    reaction: cos(t)*((1 + 2*x^2)*(1 + y^2) - 1) - sin(t)*(6 + 4*x^2 + 4*y^2)
    initial: 0
    boundary:
      all: { value: sin(t)*((1 + 2*x^2)*(1 + y^2) - 1) }
    exact: sin(t)*((1 + 2*x^2)*(1 + y^2) - 1)
time: { end: 1, step: 1/n, method: modified-douglas }
