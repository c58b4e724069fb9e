metamodel: calendar.yaml

Calendar:
  owner: reception
  meetings:
    - {title: Briefing, start: 9, end: 10, room: Hall}
    - {title: Training, start: 13, end: 16, room: Attic}
