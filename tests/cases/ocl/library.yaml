package: library

classes:
  abstract Named:
    name: String
    label(): String = name

  Library extends Named:
    shelves: contains Shelf[*]
    writers: contains Writer[*]
    derived books: Book[*] = shelves.items->selectByKind(Book)

  Shelf extends Named:
    items: contains Item[*]
    next: Shelf

  abstract Item extends Named:
    class: String
    loan: Real = 14
    shelf: Shelf opposite items

  Book extends Item:
    pages: Integer
    genre: Genre
    tags: String[*]
    author: Writer
    derived isLong: Boolean = pages > 300
    label(): String = self.Named::label() + ' (book)'
    longerThan(other:Book): Boolean = pages > other.pages
    isOf(wanted:Genre): Boolean = result = (genre = wanted)

  Map extends Item:
    scale: Integer

  Writer extends Named:

enums:
  Genre: [novel, poetry, history]
