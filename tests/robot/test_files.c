/* Reading URDF and MoveIt's limits. */
#include <stdio.h>

#include "tests/robot/models.h"

#define ELBOW(parts) ROBOT(JOINT("elbow", "revolute", "base", parts, ""))
#define ELBOW_LIMITS "<limit lower='-1' upper='2' velocity='3' effort='4'/>"

static void parts_come_parents_first(void **state) {
    (void)state;
    const struct robot *robot = read_urdf(
        "<robot><transmission><joint name='a'/></transmission>" JOINT("c", "fixed", "a", "", "")
            JOINT("b", "prismatic", "base", "", "")
                JOINT("a", "revolute", "base", "", "") "<link name='base'/></robot>");
    assert_int_equal(robot->joint_count, 3);
    const char *links[] = {"base", "b", "a", "c"};
    for (size_t k = 0; k < 4; k++)
        assert_string_equal(robot->links[k].name, links[k]);
    assert_int_equal(robot->joints[2].parent, 2);
}

static void defaults_and_placeholders(void **state) {
    (void)state;
    const struct robot_joint *joints =
        read_urdf(
            ROBOT(JOINT("a", "revolute", "base", "<limit upper='1' effort='0' velocity='-1'/>", "")
                      JOINT("b", "continuous", "a", AXIS(" 0 -3\n4e0 ") ELBOW_LIMITS, "")
                          JOINT("c", "fixed", "b", AXIS("0 0 0"), "")))
            ->joints;
    assert_true(joints[0].axis[0] == 1 && joints[0].position.least == 0);
    assert_true(isinf(joints[0].limits[LIMIT_TORQUE]) && isinf(joints[0].limits[LIMIT_VELOCITY]));
    assert_true(joints[1].axis[1] == -0.6 && joints[1].axis[2] == 0.8);
    assert_true(isinf(joints[1].position.most) && joints[1].limits[LIMIT_VELOCITY] == 3);
}

static void newer_attributes_count(void **state) {
    (void)state;
    const struct robot_joint *joint =
        read_urdf(ELBOW("<origin quat_xyzw='1 1 1 1'/>"
                        "<limit acceleration='7' deceleration='5' jerk='9'/>"))
            ->joints;
    assert_true(joint->limits[LIMIT_ACCELERATION] == 5 && joint->limits[LIMIT_JERK] == 9);
    /* A third of a turn about the diagonal takes x to y, y to z and z to x. */
    for (int k = 0; k < 3; k++)
        assert_near(joint->origin.rotation[(k + 1) % 3][k], 1, 1e-15);
}

static void a_mimic_of_a_mimic_follows_the_driver(void **state) {
    (void)state;
    const struct robot_joint *joint =
        read_urdf(
            ROBOT(JOINT("c", "revolute", "base", "<mimic joint='b' multiplier='2' offset='1'/>", "")
                      JOINT("b", "revolute", "base",
                            "<mimic joint='a' multiplier='-3' offset='5'/>", "")
                          JOINT("a", "revolute", "base", "", "")))
            ->joints;
    assert_true(joint->driver == 2 && joint->multiplier == -6 && joint->offset == 11);
}

static void bad_urdfs_are_refused_with_the_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"", "not XML"},
        {"/opt/robots/arm.urdf", "not the name of a file"},
        {"<sdf/>", "starts with <robot>"},
        {"\n\n<robot>\n<link></robot>", "line 4"},
        {"<robot><link name='a'>", "malformed"},
        {"<robot/>", "no <link>"},
        {ROBOT("<xacro:include filename='a'/>"), "Run `xacro"},
        {ELBOW(AT("${length} 0 0")), "Run `xacro"},
        {ROBOT("<link name='$(arg prefix)a'/>"), "Run `xacro"},
        {"<!DOCTYPE robot [<!ENTITY a 'b'>]>" ROBOT(""), "entities"},
        {"<!DOCTYPE robot SYSTEM 'robot.dtd'>" ROBOT(""), "entities"},
        {ELBOW(AT("0,5 0 0")), "a point for decimals"},
        {ELBOW(AT("1 2")), "needs 3 numbers"},
        {ELBOW(AT("1 2 3 4")), "needs 3 numbers"},
        {ELBOW(AT("1-2 3")), "needs 3 numbers"},
        {ELBOW(AT("1 nan 3")), "needs 3 numbers"},
        {ELBOW(AT("1 1e999 3")), "too large"},
        {ELBOW(AXIS("0 0 0")), "no direction"},
        {ELBOW("<mimic joint='knee'/>"), "no such joint"},
        {ELBOW("<mimic joint='elbow'/>"), "mimics itself"},
        {ROBOT(JOINT("a", "revolute", "base", "<mimic joint='b'/>", "")
                   JOINT("b", "revolute", "base", "<mimic joint='a'/>", "")),
         "no driven joint"},
        {ROBOT(JOINT("a", "ball", "base", "", "")), "not a type of joint"},
        {ROBOT(JOINT("a", "fixed", "floor", "", "")), "no such link"},
        {ROBOT(JOINT("a", "fixed", "base", "", MASS("-1", "0 0 0"))), "negative"},
        {ROBOT("<joint name='a' type='fixed'><parent link='base'/></joint>"), "needs a <child>"},
        {ROBOT("<link name='base'/>"), "two links named"},
        {ROBOT("<link name='other'/>"), "two roots"},
        {ROBOT(JOINT("a", "fixed", "b", "", "") JOINT("b", "fixed", "a", "", "")), "loop"},
        {ROBOT(JOINT("a", "fixed", "base", "", "") "<joint name='b' type='fixed'><parent "
                                                   "link='base'/><child link='a'/></joint>"),
         "Closed loops"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        assert_null(try_urdf(cases[k][0]));
        assert_says(workspace.fault.detail, cases[k][1]);
        assert_string_equal(workspace.fault.field, "/robot/urdf");
    }
}

static const char *repeated_in_robot(const char *part, size_t count) {
    char *text = TAKE(&workspace, char, strlen(part) * count + sizeof "<robot>");
    char *end = stpcpy(text, "<robot>");
    while (count--)
        end = stpcpy(end, part);
    return text;
}

static void size_and_depth_are_bounded(void **state) {
    (void)state;
    assert_null(try_urdf(repeated_in_robot("<a>", 100000)));
    assert_says(workspace.fault.detail, "nested");
    assert_null(try_urdf(repeated_in_robot("<link name='a'/>", ROBOT_MAX_LINKS + 1)));
    assert_int_equal(workspace.fault.capacity, ROBOT_MAX_LINKS);
    assert_null(try_urdf(repeated_in_robot("        ", ROBOT_MAX_BYTES / 8)));
    assert_int_equal(workspace.fault.capacity, ROBOT_MAX_BYTES);
    workspace.deadline_ns = 0;
    assert_null(try_urdf(repeated_in_robot("<a/>", 100000)));
    assert_int_equal(workspace.fault.code, FAULT_TIMEOUT);
}

/* The ways to save a text that is given in Latin-1. */
enum saving { LATIN_1, UTF_8, UTF_8_MARKED, MIXED, UTF_16_LE, UTF_16_BE, UTF_16_UNMARKED, SAVINGS };

static size_t save_character(unsigned code, enum saving saving, bool in_comment, char *out) {
    bool big_endian = saving == UTF_16_BE;
    if (saving >= UTF_16_LE) {
        out[big_endian] = (char)(code & 0xFF);
        out[!big_endian] = (char)(code >> 8);
        return 2;
    }
    if (code < 0x80 || saving == LATIN_1 || (saving == MIXED && in_comment)) {
        out[0] = (char)code;
        return 1;
    }
    out[0] = (char)(0xC0 | code >> 6);
    out[1] = (char)(0x80 | (code & 0x3F));
    return 2;
}

/* The comment is the last line, and lines end as on Windows. */
static size_t save(const char *text, enum saving saving, char *out) {
    size_t length = 0;
    if (saving == UTF_8_MARKED || saving == MIXED)
        length = (size_t)(stpcpy(out, "\xEF\xBB\xBF") - out);
    if (saving == UTF_16_LE || saving == UTF_16_BE)
        length = save_character(0xFEFF, saving, false, out);
    for (; *text; text++) {
        if (*text == '\n')
            length += save_character('\r', saving, false, out + length);
        length += save_character((unsigned char)*text, saving, !strchr(text, '\n'), out + length);
    }
    return length;
}

static void encodings_make_no_difference(void **state) {
    (void)state;
    static const char *const declarations[] = {"utf-8", "UTF-16", "ISO-8859-1", "windows-1252"};
    for (enum saving saving = 0; saving < SAVINGS; saving++)
        for (size_t k = 0; k < sizeof declarations / sizeof *declarations; k++) {
            char text[512];
            char bytes[1024];
            (void)snprintf(text, sizeof text, "<?xml version='1.0' encoding='%s'?>\n%s\n%s",
                           declarations[k],
                           ROBOT(JOINT("\xE9paule", "revolute", "base", ELBOW_LIMITS, "")),
                           "<!-- 90\xB0, M\xFCller -->");
            struct robot *robot =
                robot_read_urdf(&workspace, bytes, save(text, saving, bytes), false);
            assert_non_null(robot);
            assert_string_equal(robot->joints[0].name, "épaule");
            size_t length =
                save("joint_limits:\n  \xE9paule:\n    min_position: 0.5\n# 90\xB0", saving, bytes);
            assert_true(robot_read_limits(&workspace, robot, bytes, length));
            assert_true(robot->joints[0].position.least == 0.5);
        }
}

static const struct robot_joint *elbow_with(const char *yaml) {
    struct robot *robot = read_urdf(ELBOW(ELBOW_LIMITS));
    return robot_read_limits(&workspace, robot, yaml, strlen(yaml)) ? robot->joints : NULL;
}

#define FOR_ELBOW(values) "joint_limits:\n  elbow: {" values "}\n"

static void moveit_values_go_by_their_flags(void **state) {
    (void)state;
    const struct robot_joint *joint = elbow_with("default_velocity_scaling_factor: 0.1\n" FOR_ELBOW(
        "has_velocity_limits: false, max_velocity: 9, has_acceleration_limits: True, "
        "max_acceleration: 6, max_jerk: 7, has_effort_limits: yes, max_position: 1.5"));
    assert_non_null(joint);
    assert_memory_equal(joint->limits, NUMBERS(INFINITY, 6, INFINITY, 4), sizeof joint->limits);
    assert_true(joint->position.least == -1 && joint->position.most == 1.5);

    joint = elbow_with("/**:\n  ros__parameters:\n"
                       "    usual: &usual {has_velocity_limits: true, max_velocity: 1}\n"
                       "    joint_limits:\n"
                       "      elbow:\n"
                       "        <<: *usual\n"
                       "        max_velocity: !degrees 90\n"
                       "        has_deceleration_limits: true\n"
                       "        max_deceleration: -2\n"
                       "        has_position_limits: false\n");
    assert_non_null(joint);
    assert_near(joint->limits[LIMIT_VELOCITY], M_PI / 2, 1e-15);
    assert_true(joint->limits[LIMIT_ACCELERATION] == 2 && isinf(joint->position.most));
}

static void whatever_could_hide_a_limit_is_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"", "no `joint_limits:`"},
        {"joint_limits:\n  elbow: [", "YAML line"},
        {"joint_limits:\n  elbw: {}", "no joint \"elbw\""},
        {"joint_limits: {}\nelbow: {}", "indent"},
        {"joint_limits:\n  elbow: 3", "key: value"},
        {"joint_limits:\n  elbow: &a {<<: *a}", "nested too deeply"},
        {FOR_ELBOW("") "  elbow: {}", "line 3: \"elbow\" is given twice"},
        {FOR_ELBOW("") "---\n" FOR_ELBOW(""), "second document"},
        {FOR_ELBOW("max_velocty: 1"), "not a known key"},
        {FOR_ELBOW("has_jerk_limits: 1"), "true or false"},
        {FOR_ELBOW("has_jerk_limits: true"), "no max_jerk"},
        {FOR_ELBOW("has_jerk_limits: true, max_jerk: -1"), "negative"},
        {FOR_ELBOW("has_jerk_limits: true, max_jerk: '1,5'"), "must be a number"},
        {FOR_ELBOW("has_jerk_limits: true, max_jerk: !turns 1"), "tag"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        assert_null(elbow_with(cases[k][0]));
        assert_says(workspace.fault.detail, cases[k][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WORKSPACE_TEST(parts_come_parents_first),
        WORKSPACE_TEST(defaults_and_placeholders),
        WORKSPACE_TEST(newer_attributes_count),
        WORKSPACE_TEST(a_mimic_of_a_mimic_follows_the_driver),
        WORKSPACE_TEST(bad_urdfs_are_refused_with_the_cause),
        WORKSPACE_TEST(size_and_depth_are_bounded),
        WORKSPACE_TEST(encodings_make_no_difference),
        WORKSPACE_TEST(moveit_values_go_by_their_flags),
        WORKSPACE_TEST(whatever_could_hide_a_limit_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
