# The simple processor of Blas and Gonnet, fed by a generator. Both draw exponential times, and the
# load is 0.5, so this is an M/M/1 queue: a request spends 1 / (1/1 - 1/2) = 2 in it on average.
#
#     relata simulate examples/processor/processor.yaml --until 100000 --quiet --stats
metamodel: ocl

System:
  name: processor
  outputs: [done]
  links:
    - {from: Generator.request, to: SimpleProcessor.request}
    - {from: SimpleProcessor.timeInSystem, to: done}

  classes:
    Generator:
      outputs:
        request: {type: Integer}
      phases: [active]
      sigma: exponential(meanGap)
      variables:
        meanGap: {type: Real, init: 2, parameter: true}
        count: {type: Integer, init: 0}
      internal:
        Generate:
          output: request
          value: count + 1
          effect: count = count@pre + 1 and sigma = exponential(meanGap)

    SimpleProcessor:
      inputs:
        request: {type: Integer}
      outputs:
        timeInSystem: {type: Real}
      phases: [waiting, working]
      phase: waiting
      sigma: Infinity
      variables:
        meanService: {type: Real, init: 1, parameter: true}
        # The processor's own clock, as of its last event.
        time: {type: Real, init: 0}
        # The request that is being processed, if any, and those that wait.
        request: {type: "Sequence(Tuple(id : Integer, arrived : Real))", observed: true}
        queue: {type: "Sequence(Tuple(id : Integer, arrived : Real))", observed: true}
      invariants:
        OneAtATime: {condition: "request->size() = if phase = working then 1 else 0 endif"}
        NobodyWaitsInVain: {condition: phase = waiting implies queue->isEmpty()}
      external:
        ArriveRequest:
          input: request
          effect: |
            time = time@pre + elapsedTime and phase = working and
            let arrival = Tuple{id = value, arrived = time} in
            if phase@pre = waiting
            then request = Sequence{arrival} and sigma = exponential(meanService)
            else queue = queue@pre->append(arrival) and sigma = sigma@pre - elapsedTime
            endif
      internal:
        ProcessingFinished:
          condition: phase = working
          output: timeInSystem
          value: time + sigma - request->first().arrived
          effect: |
            time = time@pre + sigma@pre and
            if queue@pre->isEmpty()
            then phase = waiting and request = Sequence{} and sigma = Infinity
            else request = Sequence{queue@pre->first()} and
                 queue = queue@pre->subSequence(2, queue@pre->size()) and
                 sigma = exponential(meanService)
            endif
