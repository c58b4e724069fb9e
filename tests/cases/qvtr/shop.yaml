package: shop
classes:
  Shop:
    name: String
    shelves: contains Shelf[*]
  Shelf:
    label: String
    shop: Shop opposite shelves
    items: contains Item[*]
    next: Shelf
  Item:
    label: String
    price: Integer
    tags: String[*]
    related: Item[*]
  Book extends Item:
    author: String
