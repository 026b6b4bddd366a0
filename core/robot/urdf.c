/* Reads the parts of a URDF that bear on motion. Nothing outside the given text is ever opened. */
#include <expat.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "core/robot/file_text.h"
#include "core/robot/tree.h"

enum {
    MAX_DEPTH = 64, /* simulators' settings nest about 10 deep */
    ELEMENTS_BETWEEN_CLOCK_READS = 4096,
};

/* No length, mass or ratio of a real robot comes near this, and its powers do not overflow. */
static const double LARGEST_NUMBER = 1e15;

/* The kind of element that another stands in. */
enum scope { IN_DOCUMENT, IN_ROBOT, IN_LINK, IN_INERTIAL, IN_JOINT, IN_OTHER };

struct reader {
    struct workspace *workspace;
    XML_Parser parser;
    unsigned long lines_skipped;
    size_t elements, depth;
    enum scope scopes[MAX_DEPTH + 1];
    bool failed;

    const char *element; /* the one being read */
    const char **attributes;

    const char *robot_name;
    struct parts links, joints;
    struct part *part;      /* the link or joint being read */
    unsigned rules_met;     /* within that part, one bit a rule */
    struct frame origin;    /* of its inertial or joint */
    struct moments central; /* about that origin */
};

static unsigned long current_line(const struct reader *reader) {
    return XML_GetCurrentLineNumber(reader->parser) + reader->lines_skipped;
}

PRINTF_LIKE(2) static bool refuse(struct reader *reader, const char *format, ...) {
    char cause[sizeof reader->workspace->fault.detail];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return fail_invalid(reader->workspace, URDF_FIELD, "URDF line %lu: %s", current_line(reader),
                        cause);
}

static bool refuse_xacro(struct reader *reader, const char *sign) {
    return refuse(reader,
                  "\"%.80s\" is unexpanded xacro. Run `xacro FILE.xacro > FILE.urdf` and use the "
                  "result.",
                  sign);
}

/* Attributes. One that is optional and absent leaves its destination alone. */

enum need { OPTIONAL, REQUIRED };

static bool read_text(struct reader *reader, const char *name, enum need need, const char **text) {
    for (const char **pair = reader->attributes; pair[0]; pair += 2)
        if (strcmp(pair[0], name) == 0) {
            *text = pair[1];
            return !(strstr(*text, "${") || strstr(*text, "$(")) || refuse_xacro(reader, *text);
        }
    return need == OPTIONAL ||
           refuse(reader, "<%s> needs the attribute \"%s\".", reader->element, name);
}

static bool read_name(struct reader *reader, const char *name, enum need need, const char **copy) {
    const char *text = NULL;
    if (!read_text(reader, name, need, &text))
        return false;
    if (!text)
        return true;
    size_t size = strlen(text) + 1;
    char *room = TAKE(reader->workspace, char, size);
    *copy = room ? memcpy(room, text, size) : NULL;
    return room != NULL;
}

static bool read_up_to(struct reader *reader, const char *name, enum need need, double largest,
                       size_t count, double *numbers) {
    const char *text = NULL;
    if (!read_text(reader, name, need, &text))
        return false;
    if (!text)
        return true;
    if (!file_text_numbers(text, count, numbers))
        return refuse(
            reader, "<%s %s=\"%.80s\"> needs %zu %s, with a point for decimals and no unit.",
            reader->element, name, text, count, count == 1 ? "number" : "numbers between spaces");
    for (size_t k = 0; k < count; k++)
        if (fabs(numbers[k]) > largest)
            return refuse(reader, "<%s %s=\"%.80s\"> is too large.", reader->element, name, text);
    return true;
}

static bool read_number(struct reader *reader, const char *name, enum need need, double *number) {
    return read_up_to(reader, name, need, LARGEST_NUMBER, 1, number);
}

static bool read_vector(struct reader *reader, const char *name, double vector[3]) {
    return read_up_to(reader, name, OPTIONAL, LARGEST_NUMBER, 3, vector);
}

static bool read_bound(struct reader *reader, const char *name, double *bound) {
    return read_up_to(reader, name, OPTIONAL, INFINITY, 1, bound);
}

/* Elements */

static bool read_robot(struct reader *reader) {
    return read_name(reader, "name", OPTIONAL, &reader->robot_name);
}

static bool read_part(struct reader *reader, struct parts *parts) {
    if (parts->count == ROBOT_MAX_LINKS)
        return fail_too_large(reader->workspace, "links in a URDF", ROBOT_MAX_LINKS,
                              "Leave out what is not part of the robot.");
    struct part *part = TAKE(reader->workspace, struct part, 1);
    if (!part)
        return false;
    *part = (struct part){.previous = parts->last, .line = current_line(reader)};
    *parts = (struct parts){part, parts->count + 1};
    reader->part = part;
    reader->rules_met = 0;
    reader->origin = FRAME_IDENTITY;
    reader->central = (struct moments){0};
    return read_name(reader, "name", REQUIRED, &part->name);
}

static bool read_link(struct reader *reader) {
    return read_part(reader, &reader->links);
}

static bool read_joint(struct reader *reader) {
    const char *name = "";
    if (!read_part(reader, &reader->joints) || !read_text(reader, "type", REQUIRED, &name))
        return false;
    for (enum joint_type type = 0; type < JOINT_TYPES; type++)
        if (strcmp(name, joint_type_name(type)) == 0) {
            reader->part->joint =
                (struct robot_joint){.type = type,
                                     .axis = {1, 0, 0},
                                     .multiplier = 1,
                                     .position = {-INFINITY, INFINITY},
                                     .limits = {INFINITY, INFINITY, INFINITY, INFINITY}};
            return true;
        }
    return refuse(reader,
                  "\"%.80s\" is not a type of joint. Use revolute, continuous, prismatic or fixed.",
                  name);
}

static bool read_origin(struct reader *reader) {
    double position[3] = {0};
    double rpy[3] = {0};
    double quaternion[4] = {0, 0, 0, 1};
    if (!read_vector(reader, "xyz", position) || !read_vector(reader, "rpy", rpy) ||
        !read_up_to(reader, "quat_xyzw", OPTIONAL, LARGEST_NUMBER, 4, quaternion))
        return false;
    if (!isnormal(pow(length_of(quaternion), 2) + pow(quaternion[3], 2)))
        return refuse(reader, "quat_xyzw cannot be zero.");
    bool by_quaternion = length_of(quaternion) > 0;
    if (by_quaternion && length_of(rpy) > 0)
        return refuse(reader, "give either rpy or quat_xyzw.");
    reader->origin =
        by_quaternion ? frame_from_quaternion(position, quaternion) : frame_from_rpy(position, rpy);
    return true;
}

static bool read_mass(struct reader *reader) {
    return read_number(reader, "value", REQUIRED, &reader->central.mass) &&
           (reader->central.mass >= 0 || refuse(reader, "a mass cannot be negative."));
}

/* The second moment is trace(I)/2 - I. */
static bool read_inertia(struct reader *reader) {
    static const char *const names[3][3] = {
        {"ixx", "ixy", "ixz"}, {"ixy", "iyy", "iyz"}, {"ixz", "iyz", "izz"}};
    double inertia[3][3] = {0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            if (!read_number(reader, names[i][j], REQUIRED, &inertia[i][j]))
                return false;
    double half_trace = (inertia[0][0] + inertia[1][1] + inertia[2][2]) / 2;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            reader->central.second[i][j] = (i == j ? half_trace : 0) - inertia[i][j];
    return true;
}

static bool read_parent(struct reader *reader) {
    return read_name(reader, "link", REQUIRED, &reader->part->parent);
}

static bool read_child(struct reader *reader) {
    return read_name(reader, "link", REQUIRED, &reader->part->child);
}

static bool read_axis(struct reader *reader) {
    double *axis = reader->part->joint.axis;
    if (!read_vector(reader, "xyz", axis))
        return false;
    double length = hypot(hypot(axis[0], axis[1]), axis[2]);
    if (!isnormal(length))
        return refuse(reader, "the axis of joint \"%.80s\" has no direction.", reader->part->name);
    for (int k = 0; k < 3; k++)
        axis[k] /= length;
    return true;
}

/* Exporters write 0 or -1 for a limit that nobody filled in. Where one end of the range is given,
 * the other defaults to 0. */
static bool read_limit(struct reader *reader) {
    static const struct {
        const char *name;
        enum limit_kind kind;
    } limits[] = {{"velocity", LIMIT_VELOCITY},
                  {"drake:acceleration", LIMIT_ACCELERATION},
                  {"acceleration", LIMIT_ACCELERATION},
                  {"deceleration", LIMIT_ACCELERATION},
                  {"jerk", LIMIT_JERK},
                  {"effort", LIMIT_TORQUE}};
    struct robot_joint *joint = &reader->part->joint;
    for (size_t k = 0; k < sizeof limits / sizeof *limits; k++) {
        double value = 0;
        if (!read_bound(reader, limits[k].name, &value))
            return false;
        if (value > 0)
            joint->limits[limits[k].kind] = lesser(value, joint->limits[limits[k].kind]);
    }
    double lower = NAN;
    double upper = NAN;
    if (!read_bound(reader, "lower", &lower) || !read_bound(reader, "upper", &upper))
        return false;
    if (joint->type != JOINT_CONTINUOUS && !(isnan(lower) && isnan(upper)))
        joint->position = (struct range){isnan(lower) ? 0 : lower, isnan(upper) ? 0 : upper};
    return true;
}

static bool read_mimic(struct reader *reader) {
    struct part *part = reader->part;
    return read_name(reader, "joint", REQUIRED, &part->mimic) &&
           read_number(reader, "multiplier", OPTIONAL, &part->joint.multiplier) &&
           read_number(reader, "offset", OPTIONAL, &part->joint.offset);
}

static bool read_dynamics(struct reader *reader) {
    double damping = 0;
    double friction = 0;
    if (!read_bound(reader, "damping", &damping) || !read_bound(reader, "friction", &friction))
        return false;
    reader->part->joint.has_friction = damping != 0 || friction != 0;
    return true;
}

/* Everything else is skipped, such as the <joint> inside a <transmission>. */
static const struct rule {
    const char *element;
    enum scope within, opens;
    bool (*read)(struct reader *reader);
    bool only_if_moving; /* exporters leave nonsense on fixed joints */
} RULES[] = {
    {"robot", IN_DOCUMENT, IN_ROBOT, read_robot, false},
    {"link", IN_ROBOT, IN_LINK, read_link, false},
    {"inertial", IN_LINK, IN_INERTIAL, NULL, false},
    {"origin", IN_INERTIAL, IN_OTHER, read_origin, false},
    {"mass", IN_INERTIAL, IN_OTHER, read_mass, false},
    {"inertia", IN_INERTIAL, IN_OTHER, read_inertia, false},
    {"joint", IN_ROBOT, IN_JOINT, read_joint, false},
    {"origin", IN_JOINT, IN_OTHER, read_origin, false},
    {"parent", IN_JOINT, IN_OTHER, read_parent, false},
    {"child", IN_JOINT, IN_OTHER, read_child, false},
    {"axis", IN_JOINT, IN_OTHER, read_axis, true},
    {"limit", IN_JOINT, IN_OTHER, read_limit, true},
    {"mimic", IN_JOINT, IN_OTHER, read_mimic, true},
    {"dynamics", IN_JOINT, IN_OTHER, read_dynamics, true},
};

/* Of a repeated element within a link or joint, the first counts, as it does in ROS. */
static bool follow_rule(struct reader *reader, const struct rule *rule) {
    unsigned bit = 1U << (rule - RULES);
    if (rule->within > IN_ROBOT && (reader->rules_met & bit))
        return true;
    if (rule->only_if_moving && !joint_moves(&reader->part->joint))
        return true;
    reader->rules_met |= bit;
    reader->scopes[reader->depth] = rule->opens;
    return !rule->read || rule->read(reader);
}

/* A mass without an <inertia> is a point; but without its mass, a link's torques would be too low.
 */
static bool check_inertial(struct reader *reader) {
    const struct rule *mass = RULES;
    while (mass->read != read_mass)
        mass++;
    return reader->rules_met >> (mass - RULES) & 1 ||
           refuse(reader, "the <inertial> of link \"%.80s\" needs a <mass>.", reader->part->name);
}

static bool open_element(struct reader *reader) {
    if (++reader->elements % ELEMENTS_BETWEEN_CLOCK_READS == 0 &&
        !workspace_on_time(reader->workspace))
        return false;
    if (reader->depth == MAX_DEPTH)
        return refuse(reader, "elements are nested more than %d deep.", MAX_DEPTH);
    if (strncmp(reader->element, "xacro:", strlen("xacro:")) == 0)
        return refuse_xacro(reader, reader->element);
    enum scope within = reader->scopes[reader->depth++];
    reader->scopes[reader->depth] = IN_OTHER;
    for (const struct rule *rule = RULES; rule < RULES + sizeof RULES / sizeof *RULES; rule++)
        if (rule->within == within && strcmp(rule->element, reader->element) == 0)
            return follow_rule(reader, rule);
    return within != IN_DOCUMENT ||
           refuse(reader, "a URDF starts with <robot>, not with <%.80s>.", reader->element);
}

/* Expat's callbacks. It may call one more after it has been told to stop. */

static void stop(struct reader *reader) {
    reader->failed = true;
    XML_StopParser(reader->parser, XML_FALSE);
}

static void on_start(void *context, const char *element, const char **attributes) {
    struct reader *reader = context;
    reader->element = element;
    reader->attributes = attributes;
    if (!reader->failed && !open_element(reader))
        stop(reader);
}

static void on_end(void *context, const char *element) {
    struct reader *reader = context;
    (void)element;
    if (reader->failed)
        return;
    enum scope closed = reader->scopes[reader->depth--];
    if (closed == IN_INERTIAL && !check_inertial(reader))
        stop(reader);
    else if (closed == IN_INERTIAL)
        moments_add(&reader->part->moments, &reader->origin, &reader->central);
    if (closed == IN_JOINT)
        reader->part->joint.origin = reader->origin;
}

/* Entities can only come from a document type, so none is ever expanded or fetched. */
static void on_doctype(void *context, const char *name, const char *system_id,
                       const char *public_id, int has_declarations) {
    (void)name;
    if (system_id || public_id || has_declarations) {
        refuse(context, "entities and external definitions are not read. Expand them, for example "
                        "with `xmllint --noent --dropdtd`.");
        stop(context);
    }
}

/* XML allows nothing before its declaration, but a pasted document often starts on a new line. */
static void skip_leading_space(struct reader *reader, struct file_text *text) {
    static const char mark[] = "\xEF\xBB\xBF";
    while (!text->utf16 && text->length) {
        bool marked = text->length >= strlen(mark) && !memcmp(text->bytes, mark, strlen(mark));
        if (!marked && !(*text->bytes && strchr(" \t\r\n", *text->bytes)))
            return;
        size_t size = marked ? strlen(mark) : 1;
        reader->lines_skipped += *text->bytes == '\n';
        text->bytes += size;
        text->length -= size;
    }
}

static bool fail_memory(struct workspace *workspace) {
    return fail_with(workspace, FAULT_NO_MEMORY, "There is not enough memory to read the URDF.");
}

static bool parse(struct reader *reader, struct file_text text) {
    skip_leading_space(reader, &text);
    XML_SetUserData(reader->parser, reader);
    XML_SetElementHandler(reader->parser, on_start, on_end);
    XML_SetStartDoctypeDeclHandler(reader->parser, on_doctype);
    if (XML_Parse(reader->parser, text.bytes, (int)text.length, XML_TRUE) == XML_STATUS_OK)
        return true;
    enum XML_Error error = XML_GetErrorCode(reader->parser);
    if (reader->failed)
        return false;
    if (error == XML_ERROR_NO_MEMORY)
        return fail_memory(reader->workspace);
    if (!reader->elements && !text.utf16 && (!text.length || text.bytes[0] != '<'))
        return refuse(reader, "this is not XML. A URDF is the text from <robot> to </robot>, and "
                              "not the name of a file.");
    return refuse(reader, "the XML is malformed at column %lu: %s.",
                  XML_GetCurrentColumnNumber(reader->parser) + 1, XML_ErrorString(error));
}

struct robot *robot_read_urdf(struct workspace *workspace, const char *text, size_t length,
                              bool is_utf8) {
    if (length > ROBOT_MAX_BYTES) {
        fail_too_large(workspace, "bytes in a URDF", ROBOT_MAX_BYTES,
                       "Leave out its <visual> and <collision> elements.");
        return NULL;
    }
    struct file_text decoded = {.bytes = text, .length = length};
    if (!is_utf8 && !file_text_decode(workspace, text, length, &decoded))
        return NULL;
    struct reader reader = {.workspace = workspace,
                            .parser = XML_ParserCreate(decoded.utf16 ? "UTF-16" : "UTF-8"),
                            .robot_name = ""};
    bool parsed = reader.parser ? parse(&reader, decoded) : fail_memory(workspace);
    XML_ParserFree(reader.parser);
    return parsed ? tree_assemble(workspace, reader.robot_name, reader.links, reader.joints) : NULL;
}
