/* What the core answers, as the body of a reply. Those that return bool give false on a fault. */
#pragma once

#include "api/exchange.h"
#include "api/json/writer.h"
#include "core/result.h"

/* These two leave their object open, so that the time they take can be part of it. */
bool write_result(struct writer *writer, const struct exchange *exchange,
                  const struct result *result);
void write_sets(struct writer *writer, const struct exchange *exchange,
                const struct sets_result *sets);
void write_timing_and_close(struct writer *writer, const struct exchange *exchange);

/* The member `joint_trajectory`, for the exchange's version of ROS. */
bool write_ros_message(struct writer *writer, const struct exchange *exchange,
                       const struct result *result);

/* The trajectory as a whole document. */
bool write_csv(struct writer *writer, const struct exchange *exchange, const struct result *result);

/* Replaces the exchange's reply with a problem document for the workspace's fault. */
void write_fault(const struct exchange *exchange);

const char *guarantee_name(const struct result *result);

/* The per-joint columns that a trajectory has. */
enum { MAX_QUANTITIES = 5 };
struct quantities {
    size_t count;
    struct quantity {
        const char *name;
        const double *values; /* [sample][joint] */
    } items[MAX_QUANTITIES];
};
struct quantities trajectory_quantities(const struct trajectory *trajectory);

enum { SAMPLES_BETWEEN_CLOCK_READS = 2048 };

/* For loops over samples: false, with a fault, once the deadline has passed. It reads the clock
 * about every millisecond. */
static inline bool sample_on_time(struct workspace *workspace, size_t sample) {
    return (sample + 1) % SAMPLES_BETWEEN_CLOCK_READS || workspace_on_time(workspace);
}
