# A lid drives the fluid in a square box (Ghia, Ghia and Shin 1982). The map crowds the cells towards the walls.
title: Lid-driven cavity
physics: navier-stokes
parameters: { Re: 1000 }
domain:
  shape: rectangle
  divisions: 32
  map: [x - 0.13*sin(2*pi*x), y - 0.13*sin(2*pi*y)]
viscosity: 1/Re
boundary:
  top: { velocity: [1, 0] }
quantities:
  backflow: { at: [0.5, 0.1719], value: "u[0]" } # they give -0.383 at Re = 1000
