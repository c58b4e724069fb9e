package: web

classes:
  Site:
    name: String
    pages: contains Page[*]
    banner: contains Banner
    home: Page

  Page:
    name: String
    size: Integer
    note: String
    words: String[*]
    links: Page[*]

  Story extends Page:

  Banner:
    text: String[1]

  abstract Widget:
