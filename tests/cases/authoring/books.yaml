metamodel: shelf.yaml
Shelf:
  name: s
  best: b
  books:
    - {name: a, pages: 10, tags: [x, y, z], cites: [b, c]}
    - Novel: {name: b, pages: 20, tags: [x], cover: hard}
    - {name: c, pages: 20}
