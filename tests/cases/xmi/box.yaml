package: box
classes:
  Box:
    name: String
    size: Integer
    weight: Real
    label: String = none
    sealed: Boolean
    colour: Colour
    tags: String[*]
    price: EBigDecimal
    boxes: contains Box[*]
    lid: contains Lid
    next: Box opposite previous
    previous: Box
    likes: Box[*] opposite fans
    fans: Box[*]
    best: Box
  Crate extends Box:
  Lid:
    code: String id
    fits: Lid
  abstract Shape:
enums:
  Colour: [red, green]
