#include "api/api.h"

#include "api/exchange.h"
#include "api/json/parse.h"

const char *const scheme_names[] = {[SCHEME_STRICT] = "strict",
                                    [SCHEME_INTERPOLATION] = "interpolation",
                                    [SCHEME_COLLOCATION] = "collocation",
                                    NULL};
const char *const solver_names[] = {
    [SOLVER_AUTO] = "auto", [SOLVER_PLANAR] = "planar", [SOLVER_LP_SOLVE] = "lp_solve", NULL};

void api_start(void) {
    document_start();
}

void api_answer(struct workspace *workspace, enum api_route route, const struct api_call *call,
                struct api_reply *reply) {
    struct exchange exchange = exchange_begin(workspace, call, reply);
    exchange.route = route;
    struct text text = {call->body, call->length};
    if (text_decode(workspace, &text))
        exchange_answer(&exchange, text, LOCATION_START);
    else
        exchange_refuse(&exchange);
}

const char *api_phase_name(enum phase phase) {
    static const char *const names[] = {
        [PHASE_PARSE] = "parse",        [PHASE_SETUP] = "setup", [PHASE_BACKWARD] = "backward",
        [PHASE_FORWARD] = "forward",    [PHASE_JERK] = "jerk",   [PHASE_EXTRACT] = "extract",
        [PHASE_SERIALIZE] = "serialize"};
    return names[phase];
}
