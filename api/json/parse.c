/* jansson's parser crashes if its allocator returns NULL, so it never does. What cannot fit is
 * refused beforehand. If memory runs out all the same, because other requests hold it, the
 * allocator jumps out of the parser, which has no state but what it allocated from an arena. */
#include "api/json/parse.h"

#include <limits.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#include "api/json/feeder.h"

enum {
    /* What jansson allocates on a 64-bit machine, with the tables that a list has outgrown. */
    VALUE_BYTES = 48,
    LIST_BYTES = 192,
    OBJECT_BYTES = 256,
    /* A tree of less than this stays in the workspace's arena, where it costs no allocation. */
    SMALL_TREE_BYTES = 1 << 20,
    BLOCK_BYTES = 16 << 10,
    /* A waypoint may bring a ROS point with its time, and a zone with its limits. */
    OBJECTS_PER_WAYPOINT = 6,
    OTHER_OBJECTS = 10000,
};

struct parser {
    struct feeder feeder;
    struct arena *arena;
    char *block;
    size_t block_left;
    jmp_buf out_of_memory;
    json_error_t error;
};

/* Set while this thread is inside the parser. */
static _Thread_local struct parser *parsing;

static void *allocate(size_t size) {
    struct parser *parser = parsing;
    if (!parser)
        return malloc(size);
    size = (size + sizeof(double) - 1) / sizeof(double) * sizeof(double);
    if (size > parser->block_left) {
        parser->block_left = size > BLOCK_BYTES ? size : BLOCK_BYTES;
        parser->block = arena_take(parser->arena, parser->block_left, 1);
        if (!parser->block)
            longjmp(parser->out_of_memory, 1);
    }
    parser->block += size;
    parser->block_left -= size;
    return parser->block - size;
}

static void release(void *memory) {
    if (!parsing)
        free(memory);
}

void document_start(void) {
    json_object_seed(0);
    json_set_alloc_funcs(allocate, release);
}

static json_t *run_parser(struct parser *parser) {
    if (setjmp(parser->out_of_memory)) {
        parsing = NULL;
        fail_with(parser->feeder.workspace, FAULT_NO_MEMORY,
                  "There is not enough memory to read this request.");
        return NULL;
    }
    parsing = parser;
    json_t *root = feeder_parse(&parser->feeder, &parser->error);
    parsing = NULL;
    return root;
}

static const char *advice(const json_error_t *error) {
    static const struct {
        const char *symptom, *advice;
    } known[] = {
        {"duplicate object key", "Give each field once."},
        {"unable to decode", "Save the request as UTF-8 or UTF-16."},
        {"end of file expected", "Send one request, or several to /v1/batch."},
        {"near end of file", "The body is cut short, or a bracket is not closed."},
        {"premature end", "The body is cut short, or a quote is not closed."},
        {"overflow", "Numbers must be below 1.8e308."},
        {"near 'NaN'", "JSON has no NaN."},
        {"near 'Infinity'", "JSON has no Infinity; in a list of limits, null stands for none."},
        {"near '/'", "JSON has no comments."},
        {"near '`'", "Remove the Markdown fence."},
        {"near '''", "JSON needs double quotes, and some shells remove or keep the wrong ones."},
        {"unexpected token near ']'", "No comma may follow the last item."},
        {"string or '}' expected near '}'", "No comma may follow the last field."},
    };
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (strstr(error->text, known[i].symptom))
            return known[i].advice;
    return "Correct the text there.";
}

static bool fail_malformed(struct workspace *workspace, struct document *document,
                           struct location where, const char *cause, const char *remedy) {
    document->malformed_at = where;
    return fail_with(workspace, FAULT_INVALID,
                     "The body is not valid JSON at line %zu, column %zu: %s. %s", where.line,
                     where.column, cause, remedy);
}

/* The place of the last character that the parser read. */
static struct location locate(const struct parser *parser, struct location start) {
    struct text read = {parser->feeder.text.bytes,
                        (size_t)parser->error.position + parser->feeder.withheld};
    struct location after = location_after(start, read);
    return (struct location){after.line, after.column - (read.length && after.column > 1)};
}

/* Refuses what jansson would misread, or spend long on, and estimates the size of the tree. */
static bool admit(struct workspace *workspace, struct text text, struct location start,
                  struct document *document, size_t *tree_bytes) {
    if (!text.length)
        return fail_malformed(workspace, document, start, "it is empty", "Send a JSON object.");
    if (text.length >= 2 && memcmp(text.bytes, "\x1f\x8b", 2) == 0)
        return fail_malformed(workspace, document, start, "it is compressed with gzip",
                              "Send it uncompressed.");
    if (text.length > INT_MAX) /* jansson counts bytes in an int */
        return fail_too_large(workspace, "bytes of JSON", INT_MAX, "Send the path in parts.");
    struct census census = scan_census(text);
    const char *nul = memchr(text.bytes, 0, census.end);
    if (nul || census.end < text.length) {
        struct text before = {text.bytes, nul ? (size_t)(nul - text.bytes) : census.end};
        return fail_malformed(workspace, document, location_after(start, before),
                              nul ? "it holds a NUL character" : "it is nested too deeply",
                              nul ? "Send text in UTF-8 or UTF-16, with no terminator."
                                  : "No request needs so many levels.");
    }
    size_t waypoints = workspace->capacity.waypoints;
    if (census.objects > OTHER_OBJECTS &&
        (census.objects - OTHER_OBJECTS - 1) / OBJECTS_PER_WAYPOINT >= waypoints)
        return fail_too_large(workspace, "objects",
                              OTHER_OBJECTS + OBJECTS_PER_WAYPOINT * waypoints,
                              "Send fewer waypoints or zones.");
    *tree_bytes =
        census.values * VALUE_BYTES + census.lists * LIST_BYTES + census.objects * OBJECT_BYTES;
    const struct budget *budget = workspace->arena.budget;
    if (budget && *tree_bytes > budget->limit)
        return fail_too_large(workspace, "bytes of memory", budget->limit, "Send fewer values.");
    return true;
}

bool document_parse(struct workspace *workspace, struct text text, struct location start,
                    struct document *document) {
    *document = (struct document){.large.budget = workspace->arena.budget};
    size_t tree_bytes = 0;
    if (!admit(workspace, text, start, document, &tree_bytes))
        return false;
    bool small = tree_bytes + text.length < SMALL_TREE_BYTES;
    struct parser parser = {.feeder = {.workspace = workspace, .text = text},
                            .arena = small ? &workspace->arena : &document->large};
    document->root = run_parser(&parser);
    if (workspace->fault.code != FAULT_NONE)
        return false;
    return document->root || fail_malformed(workspace, document, locate(&parser, start),
                                            parser.error.text, advice(&parser.error));
}

void document_free(struct document *document) {
    arena_free(&document->large);
    document->root = NULL;
}
