package: planner

classes:
  Planner:
    person: String[1]
    tasks: contains Task[*] opposite planner

  Task:
    name: String[1]
    planner: Planner
    hour: Integer
    hours: Integer
    done: Boolean
