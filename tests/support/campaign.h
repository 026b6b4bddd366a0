/* Runs one property over many seeds, and reports the failures by kind. */
#pragma once

#include "tests/support/instance.h"
#include "tests/support/judge.h"

typedef bool campaign_property(struct workspace *workspace, struct request *request,
                               struct verdict *verdict);

/* Tries `count` instances from seed 1, unless the environment gives PROPERTY_COUNT or
 * PROPERTY_SEED. Returns how many failed. */
size_t campaign_run(const struct instance_family *family, size_t count,
                    campaign_property *property);

/* Runs only the tests whose names match the pattern in PROPERTY_TEST, if that is set. */
void campaign_choose_tests(void);
