/* Posts a request file with libcurl, and prints the motion's duration.
 *
 *     cc examples/client.c -lcurl -ljansson -o client
 *     ./client http://localhost:8080/v1/retime examples/pick_and_place.json
 */
#include <curl/curl.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

/* The answer, a result or a problem, with its HTTP status; NULL if none came. */
static json_t *post(const char *url, FILE *request, long *status) {
    char *body = NULL;
    size_t length = 0;
    FILE *answer = open_memstream(&body, &length);
    if (!answer)
        return NULL;
    CURL *curl = curl_easy_init();
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_POST, 1L);
    curl_easy_setopt(curl, CURLOPT_READDATA, request);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, answer);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, 90L);
    CURLcode error = curl_easy_perform(curl);
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, status);
    curl_easy_cleanup(curl);
    fclose(answer);
    if (error)
        fprintf(stderr, "%s: %s\n", url, curl_easy_strerror(error));
    json_t *document = error ? NULL : json_loadb(body, length, 0, NULL);
    free(body);
    return document;
}

static const char *text(const json_t *object, const char *key) {
    const char *value = json_string_value(json_object_get(object, key));
    return value ? value : "no answer from retimer";
}

int main(int argc, char **argv) {
    FILE *request = argc == 3 ? fopen(argv[2], "rb") : NULL;
    if (!request) {
        fprintf(stderr, "usage: %s URL FILE, where FILE can be read\n", argv[0]);
        return 2;
    }
    long status = 0;
    json_t *answer = post(argv[1], request, &status);
    fclose(request);

    int solved = answer && status == 200;
    const json_t *warnings = json_object_get(answer, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        fprintf(stderr, "warning: %s\n", text(json_array_get(warnings, i), "detail"));
    if (solved)
        printf("%.6f s, guarantee: %s\n", json_number_value(json_object_get(answer, "duration")),
               text(answer, "guarantee"));
    else
        fprintf(stderr, "status %ld: %s\n", status, text(answer, "detail"));
    json_decref(answer);
    return solved ? 0 : 1;
}
