# A combline resonator as it is machined, with the cutter's radius in every corner. It resonates at 1.826 GHz.
format: 1
title: Milled pocket
unit: mm
parameters:
  screw: 6 # how far it reaches in
geometry:
  - name: pocket
    box: { min: [-15, -15, 0], max: [15, 15, 30], fillet: { vertical: 4, bottom: 1 } }
  - name: post
    metal: true
    revolve:
      profile: # [r, z]
        - [0, 0]
        - [6, 0]
        - { to: [5, 1], center: [6, 1] }
        - { to: [5, 26], fillet: 0.4 }
        - { to: [3.5, 26], fillet: 0.4 }
        - [3.5, 16]
        - [0, 16]
  - name: screw
    metal: true
    cylinder: { base: [0, 0, 30], axis: [0, 0, -screw], radius: 2, fillet: { top: 0.4 } }
solve: { modes: 1 }
