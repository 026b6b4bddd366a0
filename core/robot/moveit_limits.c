/* Reads MoveIt's joint_limits.yaml. A misspelt key or joint could hide a limit, and is refused. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <yaml.h>

#include "core/robot/file_text.h"
#include "core/robot/robot.h"

/* How deep `joint_limits` may lie in ROS's namespaces, and how far merged mappings may chain. */
enum { MAX_NESTING = 4 };

enum key {
    /* Pairs of a flag and its value; the first four in the order of enum limit_kind. */
    HAS_VELOCITY,
    MAX_VELOCITY,
    HAS_ACCELERATION,
    MAX_ACCELERATION,
    HAS_JERK,
    MAX_JERK,
    HAS_EFFORT,
    MAX_EFFORT,
    HAS_DECELERATION,
    MAX_DECELERATION,
    HAS_POSITION,
    MIN_POSITION,
    MAX_POSITION,
};

static const char *const KEYS[] = {
    "has_velocity_limits", "max_velocity", "has_acceleration_limits", "max_acceleration",
    "has_jerk_limits", "max_jerk", "has_effort_limits", "max_effort", "has_deceleration_limits",
    "max_deceleration", "has_position_limits", "min_position", "max_position",
    /* These are for controllers. */
    "angle_wraparound", "has_soft_limits", "k_position", "k_velocity", "soft_lower_limit",
    "soft_upper_limit"};

enum { KEY_COUNT = sizeof KEYS / sizeof *KEYS };

struct reader {
    struct workspace *workspace;
    yaml_document_t document;
    const yaml_node_t *values[KEY_COUNT]; /* of the joint being read; NULL where absent */
};

PRINTF_LIKE(3)
static bool refuse(struct reader *reader, const yaml_node_t *node, const char *format, ...) {
    char cause[sizeof reader->workspace->fault.detail];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return fail_with(reader->workspace, FAULT_INVALID, "YAML line %zu: %s",
                     node->start_mark.line + 1, cause);
}

static const yaml_node_t *node_at(struct reader *reader, int index) {
    return yaml_document_get_node(&reader->document, index);
}

static const char *text_of(const yaml_node_t *node) {
    return node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : "";
}

static size_t pair_count(const yaml_node_t *node) {
    return node && node->type == YAML_MAPPING_NODE
               ? (size_t)(node->data.mapping.pairs.top - node->data.mapping.pairs.start)
               : 0;
}

static const yaml_node_t *key_at(struct reader *reader, const yaml_node_t *mapping, size_t pair) {
    return node_at(reader, mapping->data.mapping.pairs.start[pair].key);
}

static const yaml_node_t *value_at(struct reader *reader, const yaml_node_t *mapping, size_t pair) {
    return node_at(reader, mapping->data.mapping.pairs.start[pair].value);
}

/* A mapping with no key twice. */
static bool check_mapping(struct reader *reader, const yaml_node_t *node) {
    if (node->type != YAML_MAPPING_NODE)
        return refuse(reader, node, "indented lines of the form `key: value` are needed here.");
    for (size_t k = 0; k < pair_count(node); k++) {
        const yaml_node_t *key = key_at(reader, node, k);
        for (size_t before = 0; before < k; before++)
            if (strcmp(text_of(key), text_of(key_at(reader, node, before))) == 0)
                return refuse(reader, key, "\"%.80s\" is given twice.", text_of(key));
    }
    return true;
}

/* A joint's own values come before those that it merges in with "<<". */
static bool collect_values(struct reader *reader, const yaml_node_t *mapping) {
    memset(reader->values, 0, sizeof reader->values);
    for (int nesting = 0; mapping; nesting++) {
        if (nesting > MAX_NESTING)
            return refuse(reader, mapping, "merges are nested too deeply.");
        if (!check_mapping(reader, mapping))
            return false;
        const yaml_node_t *merged = NULL;
        for (size_t pair = 0; pair < pair_count(mapping); pair++) {
            const yaml_node_t *key = key_at(reader, mapping, pair);
            size_t k = 0;
            while (k < KEY_COUNT && strcmp(KEYS[k], text_of(key)) != 0)
                k++;
            if (strcmp(text_of(key), "<<") == 0)
                merged = value_at(reader, mapping, pair);
            else if (k == KEY_COUNT)
                return refuse(reader, key,
                              "\"%.80s\" is not a known key. They have the form "
                              "has_velocity_limits and max_velocity.",
                              text_of(key));
            else if (!reader->values[k])
                reader->values[k] = value_at(reader, mapping, pair);
        }
        mapping = merged;
    }
    return true;
}

enum flag { FLAG_ABSENT, FLAG_FALSE, FLAG_TRUE };

static bool read_flag(struct reader *reader, enum key key, enum flag *flag) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
    const yaml_node_t *node = reader->values[key];
    *flag = FLAG_ABSENT;
    for (size_t k = 0; node && k < sizeof words / sizeof *words; k++)
        if (strcasecmp(text_of(node), words[k]) == 0)
            *flag = k % 2 ? FLAG_TRUE : FLAG_FALSE;
    return !node || *flag != FLAG_ABSENT ||
           refuse(reader, node, "%s must be true or false, not \"%.80s\".", KEYS[key],
                  text_of(node));
}

/* Leaves `number` alone if the key is absent. ROS's loaders know the tags !degrees and !radians. */
static bool read_number(struct reader *reader, enum key key, double *number) {
    const yaml_node_t *node = reader->values[key];
    if (!node)
        return true;
    const char *tag = (const char *)node->tag;
    bool degrees = strcmp(tag, "!degrees") == 0;
    if (tag[0] == '!' && !degrees && strcmp(tag, "!radians") != 0)
        return refuse(reader, node, "the tag %.80s is not known.", tag);
    const char *text = text_of(node);
    if (strcasecmp(text + (*text == '-' || *text == '+'), ".inf") == 0)
        *number = *text == '-' ? -INFINITY : INFINITY;
    else if (!file_text_numbers(text, 1, number))
        return refuse(reader, node,
                      "%s must be a number, with a point for decimals and no unit, not \"%.80s\".",
                      KEYS[key], text);
    *number *= degrees ? M_PI / 180 : 1;
    return true;
}

/* A value counts only if its flag is true, and a false flag removes the URDF's limit. */
static bool read_limit(struct reader *reader, enum key flag_key, double *limit) {
    enum flag flag = FLAG_ABSENT;
    if (!read_flag(reader, flag_key, &flag))
        return false;
    if (flag == FLAG_FALSE)
        *limit = INFINITY;
    if (flag != FLAG_TRUE)
        return true;
    enum key key = flag_key + 1;
    if (!reader->values[key] && isinf(*limit))
        return refuse(reader, reader->values[flag_key], "%s is true, but there is no %s.",
                      KEYS[flag_key], KEYS[key]);
    if (!read_number(reader, key, limit))
        return false;
    return *limit >= 0 || key == MAX_DECELERATION ||
           refuse(reader, reader->values[key], "%s cannot be negative.", KEYS[key]);
}

/* MoveIt's own files give positions without a flag. */
static bool read_position(struct reader *reader, struct range *position) {
    enum flag flag = FLAG_ABSENT;
    if (!read_flag(reader, HAS_POSITION, &flag))
        return false;
    if (flag == FLAG_FALSE) {
        *position = (struct range){-INFINITY, INFINITY};
        return true;
    }
    return read_number(reader, MIN_POSITION, &position->least) &&
           read_number(reader, MAX_POSITION, &position->most);
}

/* A limit on acceleration goes by sign and not by whether the joint slows, so the lesser of
 * acceleration and deceleration stands for both. */
static bool read_joint(struct reader *reader, struct robot_joint *joint) {
    for (enum limit_kind kind = 0; kind < JOINT_LIMIT_KINDS; kind++)
        if (!read_limit(reader, (enum key)(2 * kind), &joint->limits[kind]))
            return false;
    double *acceleration = &joint->limits[LIMIT_ACCELERATION];
    double deceleration = *acceleration;
    if (!read_limit(reader, HAS_DECELERATION, &deceleration))
        return false;
    *acceleration = lesser(fabs(deceleration), *acceleration);
    return read_position(reader, &joint->position);
}

static bool read_joints(struct reader *reader, const yaml_node_t *joints, struct robot *robot) {
    if (!check_mapping(reader, joints))
        return false;
    for (size_t pair = 0; pair < pair_count(joints); pair++) {
        const yaml_node_t *name = key_at(reader, joints, pair);
        long joint = robot_find_joint(robot, text_of(name));
        if (joint < 0)
            return refuse(reader, name, "the URDF has no joint \"%.80s\". Rename or remove it.",
                          text_of(name));
        if (!collect_values(reader, value_at(reader, joints, pair)) ||
            !read_joint(reader, &robot->joints[joint]))
            return false;
    }
    return true;
}

/* A joint beside `joint_limits` has lost its indentation, and would lose its limits. */
static bool check_siblings(struct reader *reader, const yaml_node_t *mapping,
                           const struct robot *robot) {
    for (size_t pair = 0; pair < pair_count(mapping); pair++) {
        const yaml_node_t *key = key_at(reader, mapping, pair);
        if (robot_find_joint(robot, text_of(key)) >= 0)
            return refuse(reader, key, "indent \"%.80s\" under joint_limits.", text_of(key));
    }
    return check_mapping(reader, mapping);
}

/* A file of ROS 2 parameters wraps the limits in namespaces, each the only key of the last. */
static bool read_document(struct reader *reader, struct robot *robot) {
    const yaml_node_t *mapping = yaml_document_get_root_node(&reader->document);
    for (int nesting = 0; nesting <= MAX_NESTING; nesting++) {
        for (size_t pair = 0; pair < pair_count(mapping); pair++)
            if (strcmp(text_of(key_at(reader, mapping, pair)), "joint_limits") == 0)
                return check_siblings(reader, mapping, robot) &&
                       read_joints(reader, value_at(reader, mapping, pair), robot);
        mapping = pair_count(mapping) == 1 ? value_at(reader, mapping, 0) : NULL;
    }
    return fail_with(reader->workspace, FAULT_INVALID,
                     "The YAML has no `joint_limits:`, under which MoveIt lists the joints.");
}

static bool load_document(struct reader *reader, yaml_parser_t *parser) {
    if (yaml_parser_load(parser, &reader->document))
        return true;
    if (parser->error == YAML_MEMORY_ERROR)
        return fail_with(reader->workspace, FAULT_NO_MEMORY, "There is not enough memory.");
    if (parser->error == YAML_READER_ERROR)
        return fail_with(reader->workspace, FAULT_INVALID, "YAML byte %zu: %s. Save it as UTF-8.",
                         parser->problem_offset, parser->problem);
    return fail_with(reader->workspace, FAULT_INVALID,
                     "YAML line %zu: %s%s%s. Check for tabs and other unusual spaces.",
                     parser->problem_mark.line + 1, parser->problem, parser->context ? " " : "",
                     parser->context ? parser->context : "");
}

static bool read_stream(struct reader *reader, yaml_parser_t *parser, struct robot *robot) {
    if (!load_document(reader, parser))
        return false;
    bool read = read_document(reader, robot);
    yaml_document_delete(&reader->document);
    if (!read || !load_document(reader, parser))
        return false;
    const yaml_node_t *more = yaml_document_get_root_node(&reader->document);
    read = !pair_count(more) || refuse(reader, more, "a second document starts. Join the two.");
    yaml_document_delete(&reader->document);
    return read;
}

bool robot_read_limits(struct workspace *workspace, struct robot *robot, const char *text,
                       size_t length) {
    struct reader reader = {.workspace = workspace};
    struct file_text decoded;
    yaml_parser_t parser;
    if (!file_text_decode(workspace, text, length, &decoded))
        return false;
    if (!yaml_parser_initialize(&parser))
        return fail_with(workspace, FAULT_NO_MEMORY, "There is not enough memory.");
    yaml_parser_set_input_string(&parser, (const unsigned char *)decoded.bytes, decoded.length);
    /* libyaml finds a byte-order mark itself. */
    if (decoded.utf16 && !(text[0] && text[1]))
        yaml_parser_set_encoding(&parser, text[0] ? YAML_UTF16LE_ENCODING : YAML_UTF16BE_ENCODING);
    bool read = read_stream(&reader, &parser, robot);
    yaml_parser_delete(&parser);
    return read;
}
