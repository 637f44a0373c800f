# The simplest accelerating cavity, on a coarse mesh. Move a slider, or edit this text and press Ctrl+Enter.
format: 1
title: Copper pillbox
unit: mm
parameters:
  radius: 100
  height: 100
geometry:
  - name: vacuum
    cylinder:
      base: [0, 0, 0]
      axis: [0, 0, height]
      radius: radius
boundaries:
  default: { conductivity: 5.8e7 }
beam: { along: [0, 0, 1] }
mesh: { size: 0.36 * radius }
solve: { modes: 5 }
