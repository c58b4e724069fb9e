package: site
classes:
  Site:
    name: String
    menus: contains Menu[*]
    tags: contains Tag[*]
    home: contains Page
  Menu:
    name: String
    site: Site opposite menus
    pages: contains Page[*]
    previous: Menu
    note: String
  Page:
    name: String
    cost: Integer
    words: String[*]
    links: Page[*]
    tags: Tag[*]
    note: String
    banner: contains Banner
  Review extends Page:
    by: String
  Tag:
    name: String
  Banner:
    name: String
  abstract Widget:
    name: String[1]
  Clock extends Widget:
