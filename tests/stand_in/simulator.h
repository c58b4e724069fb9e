// A stand-in for PowerDEVS's simulator.h, written for these tests. It is not PowerDEVS.
#ifndef STAND_IN_SIMULATOR_H
#define STAND_IN_SIMULATOR_H

#include "event.h"

// Names that PowerDEVS and its stock blocks have taken, so that a clash shows here too.
#define INF 1e20;
enum { INIT, TA, DINT, DEXT, LAMBDA, PROP, LINUX, RTAI, WINDOWS, REALTIME };
class Model;
extern bool debug;
extern double tf;

class Simulator {
  public:
    const char *name;
    Time e, tl, tn;
    Event output;

    explicit Simulator(const char *label) : name(label), e(0), tl(0), tn(0) {
    }
    virtual ~Simulator() {
    }
    virtual void init(Time, ...) = 0;
    virtual double ta(Time) = 0;
    virtual void dint(Time) = 0;
    virtual void dext(Event, Time) = 0;
    virtual Event lambda(Time) = 0;
    virtual void exit() = 0;
};

#endif
