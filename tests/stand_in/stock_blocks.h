// Stand-ins for two of PowerDEVS's stock blocks, which know events only as arrays of numbers.
#ifndef STAND_IN_STOCK_BLOCKS_H
#define STAND_IN_STOCK_BLOCKS_H

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "simulator.h"

// Sends its first parameter at once, and its third after the delay that the second gives.
class step_sci : public Simulator {
    double given[3] = {};
    double level = 0;
    int sent = 0;

  public:
    using Simulator::Simulator;
    void init(double t, ...) override {
        va_list parameters;
        va_start(parameters, t);
        for (double &number : given)
            number = atof(va_arg(parameters, char *));
        va_end(parameters);
    }
    double ta(double) override {
        return sent == 0 ? 0 : sent == 1 ? given[1] : 1e20;
    }
    void dint(double) override {
        sent++;
    }
    void dext(Event, double) override {
    }
    Event lambda(double) override {
        level = given[sent ? 2 : 0];
        return Event(&level, 0);
    }
    void exit() override {
    }
};

// Writes each time and number to the file that its parameter names.
class to_disk : public Simulator {
    FILE *file = nullptr;

  public:
    using Simulator::Simulator;
    void init(double t, ...) override {
        va_list parameters;
        va_start(parameters, t);
        file = fopen(va_arg(parameters, char *), "w");
        va_end(parameters);
    }
    double ta(double) override {
        return 1e20;
    }
    void dint(double) override {
    }
    void dext(Event x, double t) override {
        fprintf(file, "%g, %g\n", t, *static_cast<double *>(x.value));
    }
    Event lambda(double) override {
        return Event();
    }
    void exit() override {
        fclose(file);
    }
};

#endif
