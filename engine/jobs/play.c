// Runs a simulation through a list of events.
#include "jobs/play.h"

#include <math.h>

#include "base/number.h"

// A model that never rests is followed for this many instants past its last input.
enum { DEFAULT_INSTANTS = 1000 };

static bool run_until_rest(Context *context, Simulation *simulation) {
    for (size_t i = 0; simulation_next_time(simulation) < INFINITY; i++) {
        if (i == DEFAULT_INSTANTS) {
            Buffer time = {0};
            number_append_shortest(&time, simulation_time(simulation));
            report_warning(context, (Span){0},
                           "stopped at time %s, as the model has not come to rest",
                           buffer_text(&time));
            report_hint(context, "say how long to run with --until TIME");
            buffer_free(&time);
            break;
        }
        if (!simulation_advance(simulation, simulation_next_time(simulation)))
            return false;
    }
    return true;
}

bool play_events(Context *context, Simulation *simulation, const Events *events, double until) {
    FOR_EACH (stimulus, events->stimuli)
        if ((until < 0 || stimulus->time <= until) && !simulation_apply(simulation, stimulus))
            return false;
    if (until >= 0)
        return simulation_advance(simulation, until);
    return simulation_advance(simulation, events->last_time) && run_until_rest(context, simulation);
}

double play_end_time(const Simulation *simulation, const Events *events, double until) {
    return until < INFINITY ? until : fmax(simulation_time(simulation), events->last_time);
}
