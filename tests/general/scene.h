/* What the tests of general constraints share: coefficients along a curve, and the motion that came
 * back. */
#pragma once

#include <stdio.h>

#include "tests/core/fixture.h"
#include "tests/support/api_client.h"

enum { INTERVALS = 20, POINTS = INTERVALS + 1 };

/* Holds JSON for as long as the expression or variable that it is in. */
struct text {
    char json[8192];
};

static inline double point_s(size_t point) {
    return (double)point / INTERVALS;
}

/* A list with `item` at each gridpoint. */
static inline struct text along(int (*item)(char *text, size_t size, double s)) {
    struct text list;
    size_t used = 0;
    for (size_t point = 0; point < POINTS; point++) {
        list.json[used++] = point ? ',' : '[';
        used += (size_t)item(list.json + used, sizeof list.json - used, point_s(point));
        assert_true(used + 2 < sizeof list.json);
    }
    list.json[used] = ']';
    list.json[used + 1] = 0;
    return list;
}

static inline int print_s(char *text, size_t size, double s) {
    return snprintf(text, size, "%.17g", s);
}

/* A curve in the plane, on which neither coordinate ever turns back. */
static inline double tangent(double s, size_t k) {
    return k ? 0.8 + 0.4 * sin(3 * s) : 1 + 0.5 * cos(4 * s);
}

static inline double curvature(double s, size_t k) {
    return k ? 1.2 * cos(3 * s) : -2 * sin(4 * s);
}

static inline int print_tangent(char *text, size_t size, double s) {
    return snprintf(text, size, "[%.17g,%.17g]", tangent(s, 0), tangent(s, 1));
}

static inline int print_curvature(char *text, size_t size, double s) {
    return snprintf(text, size, "[%.17g,%.17g]", curvature(s, 0), curvature(s, 1));
}

/* A request with the acceleration along that curve as y, and more members for it and the request.
 */
static inline unsigned ask_on_curve(enum client_route route, const char *constraint,
                                    const char *request) {
    struct text grid = along(print_s);
    struct text a = along(print_tangent);
    struct text b = along(print_curvature);
    return client_ask(route,
                      "{'grid':%s,'constraints':[{'type':'second_order','a':%s,'b':%s,%s}],%s}",
                      grid.json, a.json, b.json, constraint, request);
}

static inline void retime_on_curve(const char *constraint, const char *request) {
    client_expect_status(ask_on_curve(TO_RETIME, constraint, request), 200);
}

static inline double answer_at(const char *list, size_t index) {
    char pointer[96];
    (void)snprintf(pointer, sizeof pointer, "%s/%zu", list, index);
    return answer_number(pointer);
}

static inline double slack_at(size_t interval, size_t variable) {
    char pointer[64];
    (void)snprintf(pointer, sizeof pointer, "/slack/0/values/%zu", interval);
    return answer_at(pointer, variable);
}

/* The last answer's motion at one end of an interval. */
struct sample {
    double s, u, x;
};

static inline struct sample sample_at(size_t interval, size_t end) {
    double speed = answer_at("/parameterization/speed", interval + end);
    return (struct sample){answer_at("/parameterization/s", interval + end),
                           answer_at("/parameterization/acceleration", interval), speed * speed};
}

static inline double curve_acceleration(struct sample sample, size_t k) {
    return tangent(sample.s, k) * sample.u + curvature(sample.s, k) * sample.x;
}

/* On a straight unit path with a grid of eighths, on which the closed forms below are exact. */
#define EIGHTHS "'grid':[0,0.125,0.25,0.375,0.5,0.625,0.75,0.875,1]"
#define SECOND "'type':'second_order'"
#define FIRST "'type':'first_order'"
