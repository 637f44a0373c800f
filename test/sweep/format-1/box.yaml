unit: mm
parameters: { depth: 20 }
geometry:
  - { name: air, box: { min: [0, 0, 0], max: [30, 10, depth] } }
mesh: { size: 8 }
solve: { modes: 1 }
