# The Belousov-Zhabotinsky reaction in a dish (Tyson and Fife 1980). It is stiff, but the model needs no step and no
# method: the steps follow the error, and the reaction becomes an implicit part when it holds them back.
title: Oregonator spiral in a dish
parameters: { epsilon: 0.04, f: 1.4, q: 2e-4 }
domain: { shape: disk, radius: 16, size: 0.35 }
fields:
  activator:
    diffusion: 1
    reaction: (activator - activator^2 - f*catalyst*(activator - q)/(activator + q))/epsilon
    initial: 0.001 + 0.8*exp(-2*(y - 1)^2)*(1 + tanh(2*x))/2
  catalyst:
    diffusion: 0.6
    reaction: activator - catalyst
    initial: 0.002 + 0.25*exp(-(y + 1.5)^2/3)*(1 + tanh(2*x))/2
time: { end: 6 }
output: { every: 0.5 }
