# A block of aluminium with two sealed pockets and a bolt hole, each a volume of its own. The study solves the pockets,
# whose TM010 modes are at 2.405 c / 2πr: 5.737 and 7.650 GHz. The floor of the larger one is plated with silver.
format: 1
title: Two pockets in one block
unit: mm
parameters: { large: 20, small: 15, depth: 12 }
geometry:
  - { name: block, box: { min: [-25, -25, -3], max: [62, 25, depth + 3] } }
  - { name: air, cylinder: { axis: [0, 0, depth], radius: large } }
  - { name: air, cylinder: { base: [42, 0, 0], axis: [0, 0, depth], radius: small } }
  - { name: bolt, cylinder: { base: [24, 19, -3], axis: [0, 0, depth + 6], radius: 2 } }
materials:
  block: { metal: true }
boundaries:
  default: { conductivity: 3.5e7 } # aluminium
  plating: { at: [0, 0, 0], conductivity: 6.3e7 } # silver
solve:
  modes: 2
  volumes: [{ at: [0, 0, depth / 2] }, { at: [42, 0, depth / 2] }]
