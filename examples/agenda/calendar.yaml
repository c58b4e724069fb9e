package: calendar

classes:
  Calendar:
    owner: String[1]
    meetings: contains Meeting[*] opposite calendar

  Meeting:
    title: String[1]
    calendar: Calendar
    start: Integer
    end: Integer
    room: String
