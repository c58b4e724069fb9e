metamodel: cafe.yaml

Item:
  - {code: tea, count: 3}
  - {code: cake, count: 2}
