/* The pool alone, with jobs that only take notes. */
#include <pthread.h>
#include <semaphore.h>
#include <unistd.h>

#include "server/work/pool.h"
#include "tests/server/fixture.h"

enum { MAX_PARTS = 8 };

/* Its plain fields are ordered only by the pool, so a race detector checks that ordering. */
struct probe {
    struct job job;
    size_t parts;
    sem_t *gate;                /* optional: the beginning waits for it */
    pthread_barrier_t *meeting; /* optional: each part waits there */
    char name, *trace;          /* optional: each step appends the name */
    size_t bytes;               /* to take from the workspace */
    int begun, runs[MAX_PARTS], gathered, finished;
};

static void note_step(const struct probe *probe) {
    if (probe->trace)
        probe->trace[strlen(probe->trace)] = probe->name;
}

static size_t begin(struct job *job, struct workspace *workspace) {
    struct probe *probe = (struct probe *)job;
    if (probe->gate)
        sem_wait(probe->gate);
    note_step(probe);
    probe->begun += workspace_take(workspace, probe->bytes, 1) != NULL;
    return probe->parts;
}

static void run_part(struct job *job, struct workspace *workspace, size_t part) {
    struct probe *probe = (struct probe *)job;
    (void)workspace;
    if (probe->meeting)
        pthread_barrier_wait(probe->meeting);
    note_step(probe);
    probe->runs[part] += probe->begun;
}

static void gather(struct job *job) {
    struct probe *probe = (struct probe *)job;
    for (size_t i = 0; i < MAX_PARTS; i++)
        probe->gathered += probe->runs[i] == 1 && !probe->finished;
}

static sem_t finishes;

static void finish(struct job *job) {
    ((struct probe *)job)->finished++;
    sem_post(&finishes);
}

static struct pool *start(size_t workers, size_t queue, struct budget *budget) {
    sem_init(&finishes, 0, 0);
    struct pool *pool = pool_start(workers, queue, CAPACITY_DEFAULT, budget);
    assert_non_null(pool);
    return pool;
}

static bool submit(struct pool *pool, struct probe *probe) {
    probe->job =
        (struct job){.begin = begin, .run_part = run_part, .gather = gather, .finish = finish};
    return pool_submit(pool, &probe->job);
}

static void every_step_runs_once_and_in_order(void **state) {
    (void)state;
    enum { JOBS = 3000, ROOM = 16 };
    static struct probe probes[JOBS];
    struct pool *pool = start(4, ROOM - 4, NULL);
    for (size_t i = 0; i < JOBS; i++) {
        if (i >= ROOM)
            sem_wait(&finishes);
        probes[i].parts = i % (MAX_PARTS + 1);
        assert_true(submit(pool, &probes[i]));
    }
    pool_stop(pool);
    for (size_t i = 0; i < JOBS; i++) {
        assert_int_equal(probes[i].begun, 1);
        assert_int_equal(probes[i].gathered, probes[i].parts);
        assert_int_equal(probes[i].finished, 1);
    }
}

static void a_full_pool_refuses_and_jobs_take_turns(void **state) {
    (void)state;
    sem_t gate;
    sem_init(&gate, 0, 0);
    char trace[16] = "";
    struct probe probes[] = {{.name = 'a', .trace = trace, .parts = 4, .gate = &gate},
                             {.name = 'b', .trace = trace, .parts = 2},
                             {.name = 'c', .trace = trace},
                             {.name = 'd', .trace = trace}};
    struct pool *pool = start(1, 2, NULL);
    for (size_t i = 0; i < 4; i++)
        assert_int_equal(submit(pool, &probes[i]), i < 3);
    while (!pool_load(pool).busy)
        (void)usleep(100);
    assert_int_equal(pool_load(pool).waiting, 2);
    sem_post(&gate);
    pool_stop(pool);
    assert_string_equal(trace, "abcababaa");
}

static void the_parts_of_one_job_run_on_all_workers_at_once(void **state) {
    (void)state;
    pthread_barrier_t meeting;
    pthread_barrier_init(&meeting, NULL, 4);
    struct probe probe = {.parts = 4, .meeting = &meeting};
    struct pool *pool = start(4, 0, NULL);
    assert_true(submit(pool, &probe));
    sem_wait(&finishes);
    assert_int_equal(probe.gathered, 4);
    assert_int_equal(pool_load(pool).busy, 0);
    pool_stop(pool);
    pthread_barrier_destroy(&meeting);
}

static void an_idle_worker_holds_no_large_job(void **state) {
    (void)state;
    struct budget budget = {.limit = (size_t)1 << 30};
    struct probe probe = {.bytes = (size_t)100 << 20};
    struct pool *pool = start(1, 0, &budget);
    assert_true(submit(pool, &probe));
    sem_wait(&finishes);
    assert_int_equal(probe.begun, 1);
    assert_true(atomic_load(&budget.used) < probe.bytes);
    pool_stop(pool);
    assert_int_equal(atomic_load(&budget.used), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_step_runs_once_and_in_order),
        cmocka_unit_test(a_full_pool_refuses_and_jobs_take_turns),
        cmocka_unit_test(the_parts_of_one_job_run_on_all_workers_at_once),
        cmocka_unit_test(an_idle_worker_holds_no_large_job),
    };
    alarm(120); /* a lost wake-up fails the test and does not hang it */
    return cmocka_run_group_tests(tests, NULL, NULL);
}
