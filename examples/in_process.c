/* Retimes a path with the C library and no server, and prints the samples as CSV.
 *
 *     cc examples/in_process.c $(pkg-config --cflags --libs retimer) -o in_process
 */
#include <retimer.h>
#include <stdio.h>

enum { JOINTS = 2, WAYPOINTS = 3 };

int main(void) {
    const double waypoints[WAYPOINTS * JOINTS] = {0, 0, 1, 0.5, 2, -0.3};
    const double velocity[JOINTS] = {1.5, 1.5}, acceleration[JOINTS] = {4, 6};

    retimer *motion = retimer_new();
    retimer_begin_spline(motion, JOINTS, WAYPOINTS, waypoints, NULL);
    retimer_set_limit(motion, RETIMER_LIMIT_VELOCITY, NULL, velocity);
    retimer_set_limit(motion, RETIMER_LIMIT_ACCELERATION, NULL, acceleration);
    if (retimer_solve(motion, 0.004, 0) != RETIMER_OK) {
        fprintf(stderr, "%s\n", retimer_error(motion));
        retimer_free(motion);
        return 1;
    }

    size_t samples = 0;
    const double *time = retimer_get(motion, RETIMER_SAMPLE_TIME, &samples);
    const double *position = retimer_get(motion, RETIMER_SAMPLE_POSITION, NULL);
    for (size_t i = 0; i < samples; i++)
        printf("%.6f,%.6f,%.6f\n", time[i], position[i * JOINTS], position[i * JOINTS + 1]);
    retimer_free(motion);
    return 0;
}
