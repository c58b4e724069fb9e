// The stand-in's classic DEVS coordinator. Like PowerDEVS, it finds the next time at every level as
// t + (next - t), which can round.
//
// Standard input describes the model, depth first:
//   coupled BLOCKS LINES, the blocks, then for each line: FROM PORT TO PORT (-1 is the parent)
//   atomic CLASS PARAMETERS, then one line for the name and one for each parameter
#ifndef STAND_IN_COORDINATOR_H
#define STAND_IN_COORDINATOR_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "simulator.h"

namespace stand_in {

enum { MOST_PARAMETERS = 16, MOST_STEPS = 1000000, PARENT = -1 };

Simulator *create(const char *className, const char *name);

struct Line {
    int from, fromPort, to, toPort;
};

inline char *readLine() {
    char text[1024];
    if (!fgets(text, sizeof text, stdin))
        abort();
    return strndup(text, strcspn(text, "\n"));
}

struct Block {
    Simulator *atomic = nullptr;
    Block *parent = nullptr;
    Block *children = nullptr;
    Line *lines = nullptr;
    int childCount = 0, lineCount = 0;
    double next = 0;

    void readAtomic(const char *className, int count) {
        atomic = create(className, readLine());
        char *p[MOST_PARAMETERS] = {};
        if (count > MOST_PARAMETERS)
            abort();
        for (int i = 0; i < count; i++)
            p[i] = readLine();
        atomic->init(0.0, p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7], p[8], p[9], p[10], p[11],
                     p[12], p[13], p[14], p[15]);
    }

    void read() {
        const char *head = readLine();
        char className[256];
        int count = 0;
        if (sscanf(head, "atomic %255s %d", className, &count) == 2)
            readAtomic(className, count);
        else if (sscanf(head, "coupled %d %d", &childCount, &lineCount) != 2)
            abort();
        children = new Block[childCount];
        lines = new Line[lineCount];
        for (int i = 0; i < childCount; i++) {
            children[i].parent = this;
            children[i].read();
        }
        for (Line *line = lines; line < lines + lineCount; line++)
            sscanf(readLine(), "%d %d %d %d", &line->from, &line->fromPort, &line->to,
                   &line->toPort);
        schedule(0);
    }

    Block &earliest() const {
        Block *first = children;
        for (int i = 1; i < childCount; i++)
            first = children[i].next < first->next ? &children[i] : first;
        return *first;
    }

    void schedule(double t) {
        const double advance = atomic ? atomic->ta(t) : earliest().next - t;
        // PowerDEVS would run time backwards, or lose its place in the schedule.
        if (!(advance >= 0 && advance < 1e100))
            abort();
        next = t + advance;
        if (atomic) {
            atomic->tl = t;
            atomic->tn = next;
        }
    }

    void route(int from, Event x, double t, bool outwards) {
        for (const Line *line = lines; line < lines + lineCount; line++) {
            if (line->from != from || line->fromPort != x.port || (line->to == PARENT) != outwards)
                continue;
            if (outwards)
                send(Event(x.value, line->toPort), t);
            else
                children[line->to].receive(Event(x.value, line->toPort), t);
        }
    }

    void send(Event x, double t) {
        parent->route(static_cast<int>(this - parent->children), x, t, false);
        parent->route(static_cast<int>(this - parent->children), x, t, true);
    }

    void receive(Event x, double t) {
        if (atomic) {
            atomic->e = t - atomic->tl;
            atomic->dext(x, t);
        }
        route(PARENT, x, t, false);
        schedule(t);
    }

    void timeOut(double t) {
        if (atomic) {
            const Event y = atomic->lambda(t);
            if (y.value)
                send(y, t);
            atomic->e = t - atomic->tl;
            atomic->dint(t);
        } else {
            earliest().timeOut(t);
        }
        schedule(t);
    }

    void finish() const {
        if (atomic)
            atomic->exit();
        for (int i = 0; i < childCount; i++)
            children[i].finish();
    }
};

inline int run(double finalTime) {
    Block root;
    root.read();
    for (long steps = 0; root.next <= finalTime;) {
        const double t = root.next;
        root.timeOut(t);
        steps = root.next == t ? steps + 1 : 0;
        if (steps > MOST_STEPS) {
            puts("the stand-in gives up, and like PowerDEVS reports success");
            break;
        }
    }
    root.finish();
    return 0;
}

} // namespace stand_in

#endif
