/* Lets the program link until the web page is built in. */
#include "server/assets.h"

__attribute__((weak)) struct asset asset_find(const char *url_path) {
    (void)url_path;
    return (struct asset){0};
}
