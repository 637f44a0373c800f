# A coil in a can, grounded at one end. The wire is about a quarter of a wave long.
format: 1
title: Helical resonator
unit: mm
parameters:
  turns: 2.5
geometry:
  - { name: air, cylinder: { axis: [0, 0, 30], radius: 20 } }
  - name: coil
    metal: true
    helix: { base: [0, 0, -2], radius: 10, pitch: 8, turns: turns, wireRadius: 1.5 }
solve: { modes: 1 }
