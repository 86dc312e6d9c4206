# Air in a square cavity, between a hot wall on the left and a cold one on the right (de Vahl Davis 1983).
# Lengths are in widths of the cavity, and times in those of conduction across it. The Nusselt number is 4.52.
title: Natural convection
physics: coupled
parameters: { Ra: 1e5, Pr: 0.71 }
domain: { shape: rectangle, divisions: 20, map: [x - 0.1*sin(2*pi*x), y - 0.1*sin(2*pi*y)] }
parts:
  flow:
    physics: navier-stokes
    viscosity: Pr
    force: [0, Ra*Pr*(T - 1/2)]
  heat:
    fields:
      T:
        element: P2
        diffusion: 1
        velocity: u
        initial: 1/2
        boundary: { left: { value: 1 }, right: { value: 0 } }
    quantities:
      nusselt: { reaction: T, on: left }
