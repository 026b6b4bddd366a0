#include "api/read/array.h"
#include "api/read/read.h"

static struct shape vector_of(struct axis axis) {
    return (struct shape){.rank = 1, .axes = {axis}};
}

static struct shape matrix_of(struct axis rows, struct axis columns) {
    return (struct shape){.rank = 2, .axes = {rows, columns}};
}

static struct axis components(const struct constraint *constraint) {
    return (struct axis){constraint->size, "component of \"a\""};
}

/* Of the vector that the set applies to. */
static struct axis set_variables(const struct constraint *constraint) {
    return constraint->slacks ? (struct axis){constraint->slacks, "column of \"D\""}
                              : components(constraint);
}

static bool read_per_gridpoint(const struct node *node, struct shape *shape,
                               struct coefficient *coefficient) {
    const struct grid_request *grid = &node->exchange->request.grid;
    if (!grid->points)
        return node_fail(node, "is nested as if given at each gridpoint, so \"grid\" must list "
                               "those points. For the whole path, use one level less.");
    struct shape all = *shape;
    all.rank++;
    all.axes[0] = (struct axis){grid->intervals + 1, "point of \"grid\""};
    for (size_t depth = 0; depth < shape->rank; depth++)
        all.axes[depth + 1] = shape->axes[depth];
    if (!array_read(node, &all, &coefficient->values))
        return false;
    coefficient->stride = 1;
    for (size_t depth = 0; depth < shape->rank; depth++) {
        shape->axes[depth] = all.axes[depth + 1];
        coefficient->stride *= shape->axes[depth].length;
    }
    return true;
}

/* `shape` is that of the value at one point, and is completed. */
static bool read_coefficient(const struct node *owner, const char *key, struct shape *shape,
                             struct coefficient *coefficient) {
    struct node node = node_member(owner, key);
    if (!node.value)
        return true;
    *coefficient = (struct coefficient){0};
    return array_rank(&node) > shape->rank ? read_per_gridpoint(&node, shape, coefficient)
                                           : array_read(&node, shape, &coefficient->values);
}

static bool read_cone(const struct node *node, struct axis variables, struct cone *cone) {
    struct shape of_matrix = matrix_of((struct axis){0, "row of \"A\""}, variables);
    if (!node_object(node, NAMES("A", "b", "c", "d")) || !node_require(node, NAMES("A")) ||
        !read_coefficient(node, "A", &of_matrix, &cone->A))
        return false;
    cone->rows = of_matrix.axes[0].length;
    struct shape of_b = vector_of(of_matrix.axes[0]), of_c = vector_of(variables), of_d = {0};
    return read_coefficient(node, "b", &of_b, &cone->b) &&
           read_coefficient(node, "c", &of_c, &cone->c) &&
           read_coefficient(node, "d", &of_d, &cone->d);
}

static bool read_cones(const struct node *owner, struct axis variables, struct convex_set *set) {
    struct node list = node_member(owner, "cones");
    if (!list.value)
        return true;
    struct cone *cones = node_objects(&list, sizeof *cones, &set->cone_count);
    if (!cones)
        return false;
    set->cones = cones;
    for (size_t i = 0; i < set->cone_count; i++) {
        struct node cone = node_item(&list, i);
        if (!read_cone(&cone, variables, &cones[i]))
            return false;
    }
    return true;
}

static bool read_side(const struct node *owner, const char *key, struct axis variables, double none,
                      struct coefficient *side) {
    struct shape shape = vector_of(variables);
    shape.null_value = none;
    if (!json_is_null(json_object_get(owner->value, key)))
        return read_coefficient(owner, key, &shape, side);
    *side = (struct coefficient){0};
    return true;
}

/* A vertex may change F or g alone, and then keeps the nominal number of faces. */
static bool read_faces(const struct node *owner, struct axis variables, struct convex_set *set) {
    bool has_matrix = node_has(owner, "F"), has_bounds = node_has(owner, "g");
    if (!set->faces && (has_matrix || has_bounds) && !node_require(owner, NAMES("F", "g")))
        return false;
    struct axis faces = {has_matrix && has_bounds ? 0 : set->faces, "row of \"F\""};
    struct shape of_matrix = matrix_of(faces, variables);
    if (!read_coefficient(owner, "F", &of_matrix, &set->F))
        return false;
    set->faces = of_matrix.axes[0].length;
    struct shape of_bounds = vector_of(of_matrix.axes[0]);
    return read_coefficient(owner, "g", &of_bounds, &set->g);
}

/* Overwrites those of the terms that the node gives. */
static bool read_terms(const struct node *node, const struct constraint *constraint,
                       struct constraint_terms *terms) {
    struct shape shape = vector_of(components(constraint));
    struct axis variables = set_variables(constraint);
    struct node set = node_member(node, "set");
    return read_coefficient(node, "a", &shape, &terms->a) &&
           read_coefficient(node, "b", &shape, &terms->b) &&
           read_coefficient(node, "c", &shape, &terms->c) &&
           node_object(&set, NAMES("lower", "upper", "F", "g", "cones")) &&
           read_side(&set, "lower", variables, -INFINITY, &terms->set.lower) &&
           read_side(&set, "upper", variables, INFINITY, &terms->set.upper) &&
           read_faces(&set, variables, &terms->set) && read_cones(&set, variables, &terms->set);
}

static bool check_order(const struct node *node, const struct constraint *constraint) {
    return !constraint->first_order ||
           node_forbid(node, NAMES("c"),
                       "does not apply to a first_order constraint, whose constant term is \"b\".");
}

static bool read_vertices(const struct node *owner, struct constraint *constraint) {
    struct node list = node_member(owner, "vertices");
    if (!node_forbid(owner, NAMES("a", "b", "c"), "is a radius, for a box or an ellipsoid.") ||
        !node_require(owner, NAMES("vertices")))
        return false;
    struct constraint_terms *vertices =
        node_objects(&list, sizeof *vertices, &constraint->vertex_count);
    if (!vertices)
        return false;
    constraint->vertices = vertices;
    for (size_t i = 0; i < constraint->vertex_count; i++) {
        struct node vertex = node_item(&list, i);
        vertices[i] = constraint->nominal;
        if (!node_object(&vertex, NAMES("a", "b", "c", "set")) ||
            !check_order(&vertex, constraint) || !read_terms(&vertex, constraint, &vertices[i]))
            return false;
    }
    return true;
}

static bool read_radius(const struct node *owner, const char *key, struct axis axis,
                        struct coefficient *radius) {
    struct node node = node_member(owner, key);
    struct shape shape = vector_of(axis);
    shape.sign = NOT_NEGATIVE;
    return json_is_array(node.value) ? read_coefficient(owner, key, &shape, radius)
                                     : array_read_or_repeat(&node, shape, &radius->values);
}

static bool read_uncertainty(const struct node *owner, struct constraint *constraint) {
    struct node node = node_member(owner, "uncertainty"), type = node_member(&node, "type");
    int choice = UNCERTAINTY_NONE - UNCERTAINTY_BOX;
    if (!node_object(&node, NAMES("type", "a", "b", "c", "vertices")) ||
        !node_require(&node, NAMES("type")) ||
        !node_choice(&type, NAMES("box", "ellipsoid", "vertices"), &choice))
        return false;
    constraint->uncertainty = (enum uncertainty_kind)(UNCERTAINTY_BOX + choice);
    if (constraint->uncertainty == UNCERTAINTY_VERTICES)
        return read_vertices(&node, constraint);
    return node_forbid(&node, NAMES("vertices"), "needs the type \"vertices\".") &&
           check_order(&node, constraint) &&
           read_radius(&node, "a", components(constraint), &constraint->radius_a) &&
           read_radius(&node, "b", components(constraint), &constraint->radius_b) &&
           read_radius(&node, "c", components(constraint), &constraint->radius_c);
}

/* The size of y comes from `a`, and that of w from D. */
static bool read_sizes(const struct node *node, struct constraint *constraint) {
    struct node a = node_member(node, "a");
    json_t *at_one_point = array_rank(&a) > 1 ? json_array_get(a.value, 0) : a.value;
    constraint->size = json_array_size(at_one_point);
    if (!constraint->size)
        return node_fail(&a, "must be a list with one number per component, or one such list per "
                             "gridpoint.");
    struct shape shape = matrix_of(components(constraint), (struct axis){0, "slack variable"});
    if (!read_coefficient(node, "D", &shape, &constraint->D))
        return false;
    constraint->slacks = shape.axes[1].length;
    return true;
}

/* Without D, a constraint with no set would hold whatever the motion. */
static bool check_set_given(const struct node *node, const struct constraint *constraint) {
    struct node set = node_member(node, "set");
    const struct convex_set *given = &constraint->nominal.set;
    return constraint->slacks || given->lower.values || given->upper.values || given->faces ||
           given->cone_count ||
           node_fail(&set, "must say where the vector lies, by \"lower\", \"upper\", \"F\" and "
                           "\"g\", or \"cones\".");
}

static bool read_constraint(const struct node *node, struct constraint *constraint) {
    struct node type = node_member(node, "type"), name = node_member(node, "name");
    int first_order = 0;
    if (!node_object(node, NAMES("type", "name", "a", "b", "c", "D", "set", "uncertainty")) ||
        !node_require(node, NAMES("type", "a")) ||
        !node_choice(&type, NAMES("second_order", "first_order"), &first_order))
        return false;
    constraint->first_order = first_order;
    return node_name(&name, &constraint->name) && check_order(node, constraint) &&
           read_sizes(node, constraint) && read_terms(node, constraint, &constraint->nominal) &&
           check_set_given(node, constraint) && read_uncertainty(node, constraint);
}

bool read_constraints(const struct node *root) {
    struct request *request = &root->exchange->request;
    struct node list = node_member(root, "constraints");
    struct constraint *constraints =
        node_objects(&list, sizeof *constraints, &request->constraint_count);
    if (!constraints)
        return false;
    request->constraints = constraints;
    for (size_t i = 0; i < request->constraint_count; i++) {
        struct node constraint = node_item(&list, i);
        if (!read_constraint(&constraint, &constraints[i]))
            return false;
    }
    return true;
}
