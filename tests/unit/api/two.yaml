metamodel: boxes.yaml

Box:
  - {name: año, count: 3, weight: 1.5, open: true, size: large}
  - {count: 4, weight: 0.25, open: false, size: small}
