// Who is due next: a tournament between the due times of all components.
//
// The leaves stand in select order and the left side wins a tie, so select needs no comparison of
// its own. Unlike a heap, an update follows one fixed path and has no branch to mispredict.
#ifndef RELATA_SIM_SCHEDULE_H
#define RELATA_SIM_SCHEDULE_H

#include <math.h>

#include "base/arena.h"

// Node 1 is the final, and node n is played between 2n and 2n + 1.
typedef struct {
    uint64_t *times; // doubles that are not negative compare as their bits do
    uint32_t *winners;
    size_t first_leaf;
} Schedule;

static inline uint64_t schedule_bits(double time) {
    uint64_t bits = 0;
    memcpy(&bits, &time, sizeof bits);
    return bits;
}

static inline Schedule schedule_new(Arena *arena, size_t count) {
    Schedule schedule = {.first_leaf = 1};
    while (schedule.first_leaf < count)
        schedule.first_leaf *= 2;
    schedule.times = ARENA_ARRAY(arena, uint64_t, 2 * schedule.first_leaf);
    schedule.winners = ARENA_ARRAY(arena, uint32_t, 2 * schedule.first_leaf);
    for (size_t node = 1; node < 2 * schedule.first_leaf; node++)
        schedule.times[node] = schedule_bits(INFINITY);
    return schedule;
}

static inline void schedule_set(const Schedule *schedule, uint32_t component, double due) {
    uint64_t *times = schedule->times;
    uint32_t *winners = schedule->winners;
    size_t node = schedule->first_leaf + component;
    uint64_t time = schedule_bits(due);
    if (times[node] == time)
        return;
    for (;; node /= 2) {
        times[node] = time;
        winners[node] = component;
        if (node == 1)
            return;
        uint64_t rival_time = times[node ^ 1];
        uint32_t loses = 0U - (rival_time < time + (node & 1));
        component ^= (component ^ winners[node ^ 1]) & loses;
        time = rival_time < time ? rival_time : time;
    }
}

// Someone who will be due within a few steps: the winner of the sixteenth of the field that holds
// `component`. Its part of the schedule is fetched into the cache meanwhile.
static inline uint32_t schedule_look_ahead(const Schedule *schedule, uint32_t component) {
    size_t node = (schedule->first_leaf + component) * 16 >> __builtin_ctzll(schedule->first_leaf);
    uint32_t winner = schedule->winners[node];
    for (size_t level = 0; level < 3; level++) {
        __builtin_prefetch(&schedule->times[(schedule->first_leaf + winner) >> level]);
        __builtin_prefetch(&schedule->winners[(schedule->first_leaf + winner) >> level]);
    }
    return winner;
}

static inline double schedule_time(const Schedule *schedule) {
    double time = 0;
    memcpy(&time, &schedule->times[1], sizeof time);
    return time;
}

static inline uint32_t schedule_winner(const Schedule *schedule) {
    return schedule->winners[1];
}

#endif
