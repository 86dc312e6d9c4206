# A wave in an excitable medium is broken at one end, which curls up into a spiral.
title: FitzHugh-Nagumo spiral
parameters: { threshold: 0.1, epsilon: 0.01, beta: 0.5 }
domain: { shape: rectangle, x: [0, 400], y: [0, 400], divisions: [280, 280] }
fields:
  voltage:
    diffusion: 1
    reaction: voltage*(1 - voltage)*(voltage - threshold) - recovery
    initial: (1 - tanh((x - 200)/3))*(1 - tanh((y - 200)/3))/4
  recovery:
    reaction: epsilon*(beta*voltage - recovery)
    initial: 0.1*(1 + tanh((y - 200)/3))/2
time: { end: 1000, step: 0.5 }
output: { every: 50, probes: { electrode: [100, 300] } }
