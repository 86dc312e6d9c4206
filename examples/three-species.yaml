# Each species preys on the next, as in rock, paper, scissors (May and Leonard 1975). They chase each other in spirals.
title: Three species in cyclic competition
parameters: { strong: 2, weak: 0.5 }
domain:
  shape: polygon
  points: [[0, 0], [360, 0], [420, 150], [330, 280], [40, 260]]
  holes:
    - [[150, 100], [220, 110], [190, 170]]
  size: 2
fields:
  rock:
    diffusion: 1
    reaction: rock*(1 - rock - strong*paper - weak*scissors)
    initial: random()/2
  paper:
    diffusion: 1
    reaction: paper*(1 - paper - strong*scissors - weak*rock)
    initial: random()/2
  scissors:
    diffusion: 1
    reaction: scissors*(1 - scissors - strong*rock - weak*paper)
    initial: random()/2
time: { end: 400, step: 0.25 }
output: { every: 20 }
