metamodel: shop.yaml

Shop:
  name: corner
  items:
    - {name: pen, price: 2}
    - Book: {name: atlas, price: 30.5, pages: 120, note: "large\nand heavy"}
    - {name: ink, price: 4}
