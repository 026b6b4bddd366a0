/* Changing bytes nearly always breaks the JSON, and then nothing reaches the solver. So half of the
 * time these change values instead, and they cross two requests by their fields. */
#include <jansson.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *out, size_t room, unsigned seed);

static size_t draw(unsigned *seed, size_t count) {
    return (size_t)rand_r(seed) % count;
}

static json_t *load(const uint8_t *data, size_t size) {
    return json_loadb((const char *)data, size, JSON_DECODE_INT_AS_REAL, NULL);
}

/* Frees the root, and returns the length of its text, or 0 if that does not fit. */
static size_t store(json_t *root, uint8_t *out, size_t room) {
    size_t length = json_dumpb(root, NULL, 0, JSON_COMPACT);
    length = length <= room ? json_dumpb(root, (char *)out, room, JSON_COMPACT) : 0;
    json_decref(root);
    return length;
}

/* The object must have some. */
static void *any_field(json_t *object, unsigned *seed) {
    void *field = json_object_iter(object);
    for (size_t skip = draw(seed, json_object_size(object)); skip > 0; skip--)
        field = json_object_iter_next(object, field);
    return field;
}

static double another_number(double old, unsigned *seed) {
    const double choices[] = {0,
                              -old,
                              old + 1,
                              old * (double)draw(seed, 200) / 100,
                              nextafter(old, INFINITY),
                              (double)draw(seed, 7) - 3,
                              old * pow(10, (double)draw(seed, 25) - 12),
                              pow(10, (double)draw(seed, 632) - 323)};
    return choices[draw(seed, sizeof choices / sizeof *choices)];
}

/* Walks down to a number and changes it, or on the way drops a field, or drops or repeats an item.
 */
static void change(json_t *value, unsigned *seed) {
    for (size_t count = 0; (count = json_array_size(value) + json_object_size(value));) {
        bool stop = draw(seed, 12) == 0;
        size_t index = draw(seed, count);
        if (stop && json_is_object(value))
            json_object_del(value, json_object_iter_key(any_field(value, seed)));
        else if (stop && draw(seed, 2))
            json_array_remove(value, index);
        else if (stop)
            json_array_insert(value, index, json_array_get(value, draw(seed, count)));
        if (stop)
            return;
        value = json_is_array(value) ? json_array_get(value, index)
                                     : json_object_iter_value(any_field(value, seed));
    }
    json_real_set(value, another_number(json_real_value(value), seed));
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
    json_t *root = draw(&seed, 2) ? load(data, size) : NULL;
    change(root, &seed);
    size_t length = store(root, data, room);
    return length ? length : LLVMFuzzerMutate(data, size, room);
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *out, size_t room, unsigned seed) {
    json_t *root = load(first, first_size), *donor = load(second, second_size);
    if (json_object_size(donor)) {
        void *field = any_field(donor, &seed);
        json_object_set(root, json_object_iter_key(field), json_object_iter_value(field));
    }
    json_decref(donor);
    return store(root, out, room);
}
