package: ring

classes:
  Ring:
    name: String[1]
    head: Bead
    beads: contains Bead[*] opposite ring

  Bead:
    name: String[1]
    ring: Ring
    next: Bead[1] opposite previous
    previous: Bead[1]
