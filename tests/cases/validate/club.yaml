package: club

classes:
  Club:
    name: String[1]
    teams: contains Team[1..2]
    members: contains Member[*]
    invariant NamesDiffer: members->isUnique(name)

  Team:
    name: String
    captain: Member[1]
    derived initial: String = captain.name.at(1)

  Member:
    name: String
    card: Integer id
    age: Integer
    invariant Adult: age >= 18
    invariant Adult$message: name + ' is only ' + age.toString()

  Junior extends Member:
    invariant Adult: age >= 6
