# The Brusselator's Turing pattern in a channel with an obstacle. The flow is solved once, and then carries the pattern downstream.
title: A pattern carried by a flow
physics: coupled
parameters: { a: 4.5, b: 9, speed: 1.5 }
domain:
  shape: difference
  shapes:
    - { shape: rectangle, x: [0, 70], y: [0, 30] }
    - { shape: disk, centre: [20, 15], radius: 5 }
  size: 0.9
parts:
  flow:
    physics: navier-stokes
    time: steady
    viscosity: 1
    boundary: { left: { inflow: speed }, right: outflow, bottom: slip, top: slip }
  pattern:
    fields:
      activator:
        diffusion: 2
        velocity: u
        reaction: a - (b + 1)*activator + activator^2*substrate
        initial: a + 0.5*(random() - 1/2)
      substrate:
        diffusion: 16
        velocity: u
        reaction: b*activator - activator^2*substrate
        initial: b/a
time: { end: 12, step: 0.1 }
output: { every: 2 }
