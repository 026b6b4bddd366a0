#include "server/setting.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/api.h"
#include "server/complain.h"

enum { MEBIBYTE = 1 << 20 };

static bool parse_solver(const char *source, const char *text, enum solver_kind *solver) {
    for (size_t i = 0; solver_names[i]; i++)
        if (strcmp(text, solver_names[i]) == 0) {
            *solver = (enum solver_kind)i;
            return true;
        }
    return complain("%s must be auto, planar or lp_solve, not '%s'", source, text);
}

/* What may follow a size's number: nothing, or K, Ki or KiB and the like. NAN for anything else. */
static double bytes_per_unit(const char *unit) {
    static const char prefixes[] = "KMG";
    if (!*unit)
        return 1;
    const char *prefix = strchr(prefixes, toupper((unsigned char)*unit));
    const char *rest = unit + 1;
    if (!prefix || (*rest && strcmp(rest, "i") != 0 && strcmp(rest, "iB") != 0))
        return NAN;
    return pow(1024, (double)(prefix - prefixes + 1));
}

static double parse_number(enum setting_kind kind, const char *text) {
    char *rest = NULL;
    double number = strtod(text, &rest);
    if (rest == text)
        return NAN;
    if (kind == SETTING_BYTES)
        return floor(number * bytes_per_unit(rest));
    return *rest || (kind == SETTING_COUNT && number != floor(number)) ? NAN : number;
}

bool setting_parse(struct setting setting, const char *source, const char *text, void *value) {
    static const char *const expected[] = {[SETTING_COUNT] = "a whole number",
                                           [SETTING_BYTES] = "a size in bytes (or K, M, G)",
                                           [SETTING_SECONDS] = "a number of seconds"};
    if (setting.kind == SETTING_SOLVER)
        return parse_solver(source, text, value);
    if (setting.kind == SETTING_TEXT) {
        *(const char **)value = text;
        return *text || complain("%s must not be empty", source);
    }
    double number = parse_number(setting.kind, text);
    if (!(number >= setting.least && number <= setting.most))
        return complain("%s must be %s from %.15g to %.15g, not '%s'", source,
                        expected[setting.kind], setting.least, setting.most, text);
    if (setting.kind == SETTING_SECONDS)
        *(double *)value = number;
    else
        *(size_t *)value = (size_t)number;
    return true;
}

void setting_print(struct setting setting, const void *value) {
    if (setting.kind == SETTING_SOLVER)
        printf(" (%s)", solver_names[*(const enum solver_kind *)value]);
    else if (setting.kind == SETTING_SECONDS)
        printf(" (%g)", *(const double *)value);
    else if (setting.kind == SETTING_TEXT && *(const char *const *)value)
        printf(" (%s)", *(const char *const *)value);
    else if (setting.kind == SETTING_COUNT && *(const size_t *)value)
        printf(" (%zu)", *(const size_t *)value);
    else if (setting.kind == SETTING_BYTES && *(const size_t *)value)
        printf(" (%zuM)", *(const size_t *)value / MEBIBYTE);
}
