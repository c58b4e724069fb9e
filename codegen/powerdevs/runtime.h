// What every block needs: messages, a timer that keeps exact time, and the text of a trace.
// This part is plain C++98, and is the same in every export, so that several can share a diagram.
#ifndef RELATA_RUNTIME_1
#define RELATA_RUNTIME_1

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <deque>
#include <string>

#include "event.h"

// PowerDEVS gives up after a million steps at one instant, but then reports success.
#ifndef RELATA_MOST_STEPS
#define RELATA_MOST_STEPS 990000
#endif

namespace relata {

const double infinity = HUGE_VAL;

// The time advance of a block with nothing to do. PowerDEVS's schedule needs it to be finite.
const double never = 1e20;

// The shortest decimal that reads back as the same number, spelled as `relata simulate` spells it.
inline std::string decimal(double number) {
    if (number < 0)
        return "-" + decimal(-number);
    if (number == 0 || number == infinity)
        return number == 0 ? "0" : "Infinity";
    char text[40];
    for (int decimals = number < 1e-307 ? 0 : 14; decimals <= 16; decimals++) {
        snprintf(text, sizeof text, "%.*e", decimals, number);
        if (strtod(text, NULL) == number)
            break;
    }
    std::string digits;
    const char *cursor = text;
    for (; *cursor && *cursor != 'e'; cursor++)
        if (*cursor >= '0' && *cursor <= '9')
            digits += *cursor;
    digits.erase(digits.find_last_not_of('0') + 1);
    const int exponent = *cursor ? atoi(cursor + 1) : 0;
    if (exponent > 20 || exponent < -6) {
        snprintf(text, sizeof text, "e%+d", exponent);
        return (digits.size() > 1 ? digits.insert(1, ".") : digits) + text;
    }
    if (exponent < 0)
        return "0." + std::string(-exponent - 1, '0') + digits;
    const size_t whole = exponent + 1;
    return digits.size() > whole ? digits.insert(whole, ".")
                                 : digits.append(whole - digits.size(), '0');
}

// What is running now, for the message if it goes wrong.
struct Place {
    const char *block;
    const char *state;
    double time;
};

inline Place &place() {
    static Place current = {"", "", 0};
    return current;
}

inline void notePlace(const char *block, const char *state, double t) {
    const Place current = {block, state, t};
    place() = current;
}

// Ends the run with status 2.
inline void fail(const std::string &reason) {
    fflush(stdout);
    fprintf(stderr, "error: %s (at time %s, block '%s' is in state '%s')\n", reason.c_str(),
            decimal(place().time).c_str(), place().block, place().state);
    ::exit(2);
}

inline void noteTimeout(const char *block, const char *state, double t) {
    static double instant = 0;
    static long steps = 0;
    notePlace(block, state, t);
    steps = t == instant ? steps + 1 : 0;
    instant = t;
    if (steps > RELATA_MOST_STEPS)
        fail("zero-time loop: timeouts follow each other, and time does not advance");
}

// Keeps the time at which a block is due, so that an ignored input cannot move it.
class Timer {
    double due;
    double lastTransition;

  public:
    Timer() : due(infinity), lastTransition(0) {
    }

    void noteTransition(double t) {
        lastTransition = t;
    }

    void stop() {
        due = infinity;
    }

    void dueAfter(double lifeTime) {
        if (lifeTime < 0)
            fail("the lifetime is negative: " + decimal(lifeTime));
        due = lastTransition + lifeTime;
    }

    void dueAt(double time) {
        due = time > lastTransition ? time : lastTransition;
    }

    bool isDue(double t) const {
        return due <= t;
    }

    double elapsed(double t) const {
        return t - lastTransition;
    }

    double remaining(double t) const {
        return due - t;
    }

    // At each level of the model, PowerDEVS computes t + (next - t), which may miss `next` by a
    // rounding error. It cannot if t is whole, or if `next` is at most 2t. So from a fractional t
    // the block wakes at the next power of two at the latest, and does nothing if it is not due.
    double timeAdvance(double t) const {
        double next = due == infinity ? t + (t > never ? t : never) : due;
        int exponent = 0;
        frexp(t, &exponent);
        if (t != floor(t) && ldexp(1.0, exponent) < next)
            next = ldexp(1.0, exponent);
        if (next <= t)
            return 0;
        return t + (next - t) == next ? next - t : 0.75 * (next - t);
    }
};

// The value of an event, whatever its type.
struct Cargo {
    virtual ~Cargo() {
    }
    virtual Cargo *copy() const = 0;
    virtual std::string text() const = 0;
};

// An event between blocks. A stock block sees only `y`, the usual array of ten numbers.
class Message {
    double y[10];

    // Tells the messages of generated blocks from the bare arrays of others.
    static const Message *&latest() {
        static const Message *message = NULL;
        return message;
    }

    void fill(double number) {
        for (int i = 0; i < 10; i++)
            y[i] = i == 0 ? number : 0;
    }

  public:
    int event; // from 1; 0 is no event
    int port;
    bool isFromStockBlock;
    Cargo *cargo; // owned; NULL if the event has no value

    explicit Message(int eventNumber = 0, int portNumber = 0)
        : event(eventNumber), port(portNumber), isFromStockBlock(false), cargo(NULL) {
        fill(eventNumber);
    }

    Message(const Message &other) : cargo(NULL) {
        *this = other;
    }

    Message &operator=(const Message &other) {
        Cargo *copied = other.cargo ? other.cargo->copy() : NULL;
        delete cargo;
        cargo = copied;
        event = other.event;
        port = other.port;
        isFromStockBlock = other.isFromStockBlock;
        fill(other.number());
        return *this;
    }

    ~Message() {
        if (latest() == this)
            latest() = NULL;
        delete cargo;
    }

    double number() const {
        return y[0];
    }

    Message &showing(double shown) {
        y[0] = shown;
        return *this;
    }

    static Message receive(const Event &x) {
        Message message;
        if (latest() && x.value == latest()->y) {
            message = *latest();
        } else {
            const double given = *static_cast<const double *>(x.value);
            const bool isEvent = given >= 1 && given <= 1e9 && given == floor(given);
            message.showing(given).event = isEvent ? static_cast<int>(given) : 0;
            message.isFromStockBlock = true;
        }
        message.port = x.port;
        return message;
    }

    // Becomes `message`. PowerDEVS passes a pointer, so this must outlive the call of lambda.
    Event send(const Message &message) {
        *this = message;
        latest() = this;
        return Event(y, port);
    }
};

// Inputs that arrive while a block is due wait here until its timeout has passed.
class Queue {
    std::deque<Message> messages;
    Message current;

  public:
    bool isEmpty() const {
        return messages.empty();
    }

    void add(const Message &message) {
        messages.push_back(message);
    }

    Event takeOldest() {
        const Event x = current.send(messages.front());
        messages.pop_front();
        return x;
    }
};

} // namespace relata

#endif
