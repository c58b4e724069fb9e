metamodel: ring.yaml

Ring:
  name: seasons
  head: spring
  beads:
    - {name: spring, next: summer}
    - {name: summer, next: autumn}
    - {name: autumn, next: winter}
    - {name: winter, next: spring}
