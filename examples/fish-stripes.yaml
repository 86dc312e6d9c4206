# Any drawing is a domain. Diffusion is faster from back to belly than along the body, which lines the stripes up.
title: Stripes on a fish
parameters: { a: 4.5, b: 8 }
domain: { file: fish.svg, size: 1.4 }
fields:
  pigment:
    diffusion: [[7, 0], [0, 8]]
    reaction: a - (b + 1)*pigment + pigment^2*substrate
    initial: a + (random() - 0.5)/2
  substrate:
    diffusion: 56
    reaction: b*pigment - pigment^2*substrate
    initial: b/a
time: { end: 40, step: 0.025 }
output: { every: 2 }
