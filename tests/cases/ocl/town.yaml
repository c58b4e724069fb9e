metamodel: library.yaml

Library:
  name: Town
  writers: [Ana, Bo, Cy]
  shelves:
    - name: front
      next: back
      items:
        - Book: {name: Dunes, pages: 400, genre: novel, tags: [sand, wind], author: Ana, class: A1}
        - Book: {name: Odes, pages: 90, genre: poetry, tags: [wind], author: Ana}
        - Map: {name: Coast, scale: 5000, loan: Infinity}
    - name: back
      next: front
      items:
        - Book: {$id: b3, name: Año, pages: 310, genre: history, author: Bo}
        - Book: {pages: 12}
