/* The assembler copies each file into the program. server/assets.mk lists them in asset_list.h, as
 * ASSET(number, URL path, file). */
#include "server/assets.h"

#include <string.h>

#define ASSET(number, url_path, file)                                         \
    __asm__(".pushsection .rodata\n"                                          \
            "asset_" #number ":\n"                                            \
            ".incbin \"" file "\"\n"                                          \
            "asset_" #number "_end:\n"                                        \
            ".popsection");                                                   \
    extern const char asset_##number[] __attribute__((visibility("hidden"))), \
        asset_##number##_end[] __attribute__((visibility("hidden")));
#include "asset_list.h"
#undef ASSET

static const struct embedded {
    const char *url_path, *file, *begin, *end;
} embedded[] = {
#define ASSET(number, url_path, file) {url_path, file, asset_##number, asset_##number##_end},
#include "asset_list.h"
#undef ASSET
};

static const char *content_type(const char *file) {
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".json", "application/json"},
        {".svg", "image/svg+xml"},
    };
    const char *extension = strrchr(file, '.');
    for (size_t i = 0; extension && i < sizeof types / sizeof *types; i++)
        if (strcmp(extension, types[i][0]) == 0)
            return types[i][1];
    return "text/plain; charset=utf-8";
}

struct asset asset_find(const char *url_path) {
    for (size_t i = 0; i < sizeof embedded / sizeof *embedded; i++) {
        const struct embedded *found = &embedded[i];
        if (strcmp(url_path, found->url_path) == 0)
            return (struct asset){content_type(found->file), found->begin,
                                  (size_t)(found->end - found->begin)};
    }
    return (struct asset){0};
}
