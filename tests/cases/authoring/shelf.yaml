package: shelf

classes:
  Shelf:
    name: String
    books: contains Book[*] opposite shelf
    best: Book

  Book:
    name: String
    shelf: Shelf
    pages: Integer
    price: Real
    tags: String[*]
    cites: Book[*]
    cover: Cover

  Novel extends Book:

enums:
  Cover: [soft, hard]
