package: circle
uri: urn:bench:circle

classes:
  Circle:
    name: String
    links: contains Link[*]

  Link:
    name: String
    circle: Circle opposite links
    next: Link opposite previous
    previous: Link
