metamodel: shop.yaml
Shop:
  name: corner
  shelves:
    - label: food
      items:
        - {label: tea, price: 3, tags: [hot, dry], related: ["//@shelves.0/@items.1"]}
        - {label: jam, price: 4, tags: [sweet]}
    - label: books
      items:
        - Book: {label: atlas, price: 20, author: anon, tags: [dry]}
