// A stand-in for PowerDEVS's event.h, written for these tests: only what generated blocks may use.
#ifndef STAND_IN_EVENT_H
#define STAND_IN_EVENT_H

typedef double Time;
typedef int Port;
typedef void *Value;

class Event {
  public:
    Value value;
    Port port;

    Event() : value(0), port(0) {
    }

    Event(Value pointer, Port number) : value(pointer), port(number) {
    }
};

#endif
