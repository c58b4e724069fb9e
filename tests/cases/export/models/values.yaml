# The operations and names that the random models leave out.
metamodel: devs
AtomicModel:
  name: values
  initialState: Idle
  enumerations:
    - {name: EXIT, literals: [SUCCESS, "NULL", "class", "Ожидание"]}
    - {name: State, literals: [a, A]}
  variables:
    - {name: errno, initialValue: "-9223372036854775807 - 1", parameter: true}
    - {name: EOF, initialValue: "1234.56789012", parameter: true}
    - {name: t, initialValue: "'}; // \"??/ é'", parameter: true}
    - {name: T, initialValue: "'plain text'", parameter: true}
    - {name: state, initialValue: "true", parameter: true}
    - {name: int, initialValue: "EXIT::NULL", parameter: true}
    - {name: 1st, type: "Sequence(Tuple(kind : EXIT, case : State))"}
    - {name: words, type: Sequence(String)}
    - {name: numbers, type: Sequence(Real)}
    - {name: flags, type: Sequence(Boolean)}
  invariants:
    - {condition: "words->size() < 9 implies (state or not state)"}
  states:
    - Idle
    - {name: Words, lifeTime: 1}
    - {name: Numbers, lifeTime: 0}
    - {name: Flags, lifeTime: 0}
  inputEvents:
    - {name: say, type: String}
    - {name: ask}
  outputEvents:
    - {name: words, type: Sequence(String)}
    - {name: numbers, type: Sequence(Real)}
    - {name: flags, type: Sequence(Boolean)}
  externalTransitions:
    - source: Idle
      inputEvent: say
      target: Words
      effect: |
        let unused = 1; let t2 = t + T;
        words := Sequence{t2, value, errno.toString(), 'b' + 'a'}->sortedBy(w | w);
        words := words->append(words@pre->size().toString())->prepend(words->max());
        _'1st' := Sequence{Tuple{kind = int, case = State::A}}
    - source: Words
      inputEvent: ask
      target: Words
      keepsTimer: true
      effect: |
        numbers := Sequence{remaining(), elapsed(), EOF, 2.5.round(), (-2.5).round(), 1e21, 1e-7, -Infinity,
          7.div(-2), errno.mod(-1), Sequence{3, 1, 2}->min(), Sequence{3, 1}->last(), Sequence{3, 1}->at(1),
          Sequence{3, 1}->indexOf(1), Sequence{3, 4}->any(x | x > 3), (let ignored = 1 in 2), (-0.5).abs()};
        flags := Sequence{'a' < 'é', numbers->isEmpty(), numbers->notEmpty(), numbers->excludes(3),
          _'1st'->first().kind = EXIT::NULL, _'1st'->reject(x | true) <> _'1st', state xor true,
          _'1st'->collect(x | x.case)->includes(State::a), Sequence{Sequence{1}} = Sequence{Sequence{1}}};
        flags := flags->union(flags->select(f | not f)->subSequence(1, 1))
  outputFunctions:
    - {state: Words, outputEvent: words, value: words}
    - {state: Numbers, outputEvent: numbers, value: numbers}
    - {state: Flags, outputEvent: flags, value: flags}
  internalTransitions:
    - {source: Words, target: Numbers}
    - {source: Numbers, target: Flags}
    - {source: Flags, target: Idle}
