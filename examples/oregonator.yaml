# The Belousov-Zhabotinsky reaction in a dish (Tyson and Fife 1980). It is stiff, but the model needs no step and no
# method: the reaction becomes an implicit part, and the steps follow the error.
title: Oregonator spiral in a dish
parameters: { epsilon: 0.02, f: 1.4, q: 0.002 }
domain: { shape: disk, radius: 10, size: 0.15 }
fields:
  activator:
    diffusion: 1
    reaction: (activator - activator^2 - f*catalyst*(activator - q)/(activator + q))/epsilon
    initial: 0.012 + 0.8*exp(-8*(y - 0.5)^2)*(1 + tanh(4*x))/2
  catalyst:
    diffusion: 0.6
    reaction: activator - catalyst
    initial: 0.012 + 0.2*exp(-(y + 1)^2)*(1 + tanh(4*x))/2
time: { end: 5 }
output: { every: 0.5 }
