/* The defaults that come from the machine, on made-up trees of control groups. */
#include <sched.h>

#include "server/http/address.h"
#include "server/machine.h"
#include "server/options.h"
#include "tests/server/fixture.h"
#include "tests/server/folder.h"

static const struct machine LARGE = {.cpus = 64, .memory = (size_t)1 << 36};

/* `files` holds names and contents in turn. */
static void assert_machine(const char *const *files, size_t cpus, size_t memory) {
    struct path root = folder_make();
    for (; *files; files += 2)
        folder_write(&root, files[0], files[1]);
    struct machine machine = machine_within_cgroups(LARGE, root.text);
    folder_remove(&root);
    assert_int_equal(machine.cpus, cpus);
    assert_int_equal(machine.memory, memory);
}

static void version_2_takes_the_tightest_ancestor(void **state) {
    (void)state;
    assert_machine(ARGUMENTS("proc/self/cgroup", "0::/pod/app\n",               //
                             "sys/fs/cgroup/pod/app/cpu.max", "max 100000\n",   //
                             "sys/fs/cgroup/pod/app/memory.max", "536870912\n", //
                             "sys/fs/cgroup/pod/cpu.max", "250000 100000\n",    //
                             "sys/fs/cgroup/pod/memory.max", "max\n"),
                   3, 536870912);
}

static void version_1_in_a_container_has_its_group_at_the_top(void **state) {
    (void)state;
    assert_machine(ARGUMENTS("proc/self/cgroup", "4:cpu,cpuacct:/docker/1f\n3:memory:/docker/1f\n",
                             "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "20000\n",   //
                             "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n", //
                             "sys/fs/cgroup/memory/memory.limit_in_bytes", "1073741824\n"),
                   1, 1073741824);
}

static void no_limit_leaves_the_whole_machine(void **state) {
    (void)state;
    assert_machine(ARGUMENTS("proc/self/cgroup", "1:cpu:/\n2:memory:/\nnonsense\n",
                             "sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n",      //
                             "sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n", //
                             "sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
                   LARGE.cpus, LARGE.memory);
    assert_machine(ARGUMENTS("no/proc", ""), LARGE.cpus, LARGE.memory);
}

static struct options default_options(void) {
    struct options options;
    assert_true(options_read(&options, 2, (char *[]){"retimer", "serve", NULL}));
    return options;
}

static void workers_follow_the_affinity_mask(void **state) {
    (void)state;
    cpu_set_t before;
    cpu_set_t one;
    assert_int_equal(sched_getaffinity(0, sizeof before, &before), 0);
    CPU_ZERO(&one);
    CPU_SET((size_t)sched_getcpu(), &one);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    assert_int_equal(default_options().workers, 1);
    assert_int_equal(sched_setaffinity(0, sizeof before, &before), 0);
}

static void the_variable_that_kubernetes_sets_is_no_port(void **state) {
    (void)state;
    setenv("RETIMER_PORT", "tcp://127.0.0.1:80", 1);
    assert_int_equal(default_options().port, 8080);
    unsetenv("RETIMER_PORT");
}

static void health_looks_on_loopback_for_a_server_that_listens_everywhere(void **state) {
    (void)state;
    static const char *const hosts[][2] = {
        {"0.0.0.0", "127.0.0.1:80"}, {"::", "[::1]:80"}, {"127.0.0.2", "127.0.0.2:80"}};
    for (size_t i = 0; i < sizeof hosts / sizeof *hosts; i++) {
        struct address address;
        char text[ADDRESS_TEXT_SIZE];
        assert_true(address_find(&address, hosts[i][0], 80));
        address_prefer_loopback(&address);
        address_print(&address.any, text);
        assert_string_equal(text, hosts[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_2_takes_the_tightest_ancestor),
        cmocka_unit_test(version_1_in_a_container_has_its_group_at_the_top),
        cmocka_unit_test(no_limit_leaves_the_whole_machine),
        cmocka_unit_test(workers_follow_the_affinity_mask),
        cmocka_unit_test(the_variable_that_kubernetes_sets_is_no_port),
        cmocka_unit_test(health_looks_on_loopback_for_a_server_that_listens_everywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
