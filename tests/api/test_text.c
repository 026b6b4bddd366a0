/* Bodies as people send them, and bodies that are not JSON. */
#include <iconv.h>
#include <string.h>

#include "tests/support/api_client.h"

#define BOM "\xEF\xBB\xBF"
#define REQUEST                                                                     \
    "{\r\n\t\"id\": \"ä€😀\",\r\n\t\"path\": {\"waypoints\": [[0], [1]]},\r\n" \
    "\t\"limits\": {\"velocity\": 1, \"acceleration\": 2}\r\n}\r\n"

struct encoded {
    char bytes[1024];
    size_t length;
};

static struct encoded encode(const char *text, const char *encoding) {
    struct encoded encoded = {0};
    char *in = (char *)text, *out = encoded.bytes;
    size_t in_left = strlen(text), out_left = sizeof encoded.bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &in_left, &out, &out_left), 0);
    iconv_close(converter);
    encoded.length = sizeof encoded.bytes - out_left;
    return encoded;
}

static void every_encoding_reads_the_same(void **state) {
    (void)state;
    const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};
    for (size_t i = 0; i < 2 * COUNT_OF(encodings); i++) {
        struct encoded body = encode(i % 2 ? BOM REQUEST : REQUEST, encodings[i / 2]);
        client_expect_status(client_send(TO_RETIME, body.bytes, body.length), 200);
        answer_expect("/id", "'ä€😀'");
        answer_expect_optimum("/duration", UNIT_DURATION);

        body = encode(i % 2 ? BOM "{\"requests\":[" REQUEST "," REQUEST "]}"
                            : "{\"requests\":[" REQUEST "," REQUEST "]}",
                      encodings[i / 2]);
        client_expect_status(client_send(TO_BATCH, body.bytes, body.length), 200);
        answer_expect("/results/0/id", "'ä€😀'");
        answer_expect_optimum("/results/0/duration", UNIT_DURATION);
    }
}

static void expect_malformed(unsigned status, int line, int column, const char *words) {
    client_expect_status(status, 400);
    answer_expect("/code", "'malformed_json'");
    assert_string_equal(client.reply.content_type, "application/problem+json");
    if (answer_number("/line") != line || answer_number("/column") != column ||
        !strstr(answer_string("/detail"), words))
        fail_msg("expected \"%s\" at %d:%d, not %s", words, line, column, client.reply.body.bytes);
}

static void malformed_json_is_located_and_explained(void **state) {
    (void)state;
    static const struct {
        const char *body;
        int line, column;
        const char *words;
    } cases[] = {
        {"", 1, 1, "empty"},
        {BOM, 1, 1, "empty"},
        {"{\"path\":\n [1,", 2, 4, "cut short"},
        {"{\"pa", 1, 4, "cut short"},
        {"{\"a\": NaN}", 1, 9, "no NaN"},
        {"{\"a\": Infinity}", 1, 14, "null stands for none"},
        {"{\"a\": 1e999}", 1, 11, "below 1.8e308"},
        {"{\"a\": 1,\r\n\"a\": 2}", 2, 3, "each field once"},
        {"{\"ä\": [1,]}", 1, 10, "last item"},
        {"[[1, 2],\n [3.5], [01]]", 2, 10, "invalid token"},
        {"[[1], [1.]]", 1, 9, "invalid token"},
        {"[[1], [.5]]", 1, 8, "invalid token"},
        {"[[1], [+1]]", 1, 8, "invalid token"},
        {"[[1], [1e]]", 1, 9, "invalid token"},
        {"[[1], [inf]]", 1, 10, "invalid token"},
        {"[[1], [1 2]]", 1, 10, "expected"},
        {"[[1], [1e999]]", 1, 12, "below 1.8e308"},
        {"{\"a\": 1,}", 1, 9, "last field"},
        {"{// speed\n}", 1, 2, "no comments"},
        {"{'a': 1}", 1, 2, "double quotes"},
        {"{}\n{}", 2, 1, "/v1/batch"},
        {"{\"id\": \"\xE4\"}", 1, 8, "UTF-8"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_malformed(client_send(TO_RETIME, cases[i].body, strlen(cases[i].body)),
                         cases[i].line, cases[i].column, cases[i].words);
    expect_malformed(client_send(TO_RETIME, NULL, 0), 1, 1, "empty");
    expect_malformed(client_send(TO_RETIME, "[1\0]", 4), 1, 3, "NUL");
}

static void broken_utf16_is_refused(void **state) {
    (void)state;
    expect_malformed(client_send(TO_RETIME, "\"\0\x00\xD8\"\0", 6), 1, 1, "UTF-16");
    expect_malformed(client_send(TO_RETIME, "{\0}\0\n", 5), 1, 2, "UTF-16");
    struct encoded body = encode(BOM REQUEST, "UTF-32LE");
    expect_malformed(client_send(TO_RETIME, body.bytes, body.length), 1, 1, "UTF-16");
}

static void numbers_may_be_written_in_any_way(void **state) {
    (void)state;
    const char *const counts[] = {"500", "500.0", "5e2"};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        client_retime("{" UNIT_MOVE ",'scheme':'collocation','grid':%s}", counts[i]);
        assert_int_equal(answer_length("/parameterization/s"), 501);
    }
    /* Beyond 64 bits. The move is then all acceleration: 2·sqrt(1/2). */
    client_retime("{" UNIT_PATH
                  ",'limits':{'velocity':100000000000000000000000,'acceleration':2}}");
    answer_expect_optimum("/duration", sqrt(2));
}

static void the_id_stays_text(void **state) {
    (void)state;
    const char *id = "'Zelle \\'3\\' \\\\ <b>ä\\n\\u0000[{,'";
    client_retime("{'id':%s," UNIT_MOVE "}", id);
    answer_expect("/id", id);
    client_ask(TO_RETIME, "{'pth':1,'id':%s}", id);
    answer_expect("/id", id);
}

static void a_long_id_is_cut_between_characters_for_the_log(void **state) {
    (void)state;
    client_retime("{'id':'%0126d€'," UNIT_MOVE "}", 0);
    assert_int_equal(strlen(answer_string("/id")), 129);
    assert_int_equal(strlen(client.reply.id), 126);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIENT_TEST(every_encoding_reads_the_same),
        CLIENT_TEST(malformed_json_is_located_and_explained),
        CLIENT_TEST(broken_utf16_is_refused),
        CLIENT_TEST(numbers_may_be_written_in_any_way),
        CLIENT_TEST(the_id_stays_text),
        CLIENT_TEST(a_long_id_is_cut_between_characters_for_the_log),
    };
    return cmocka_run_group_tests_name("api: text", tests, NULL, NULL);
}
