package: shop

classes:
  Shop:
    name: String
    items: contains Item[*]
  Item:
    name: String
    price: Real
    note: String
  Book extends Item:
    pages: Integer
