/* The token and TLS. */
#include <gnutls/x509.h>
#include <time.h>

#include "tests/server/fixture.h"
#include "tests/server/folder.h"

static struct path folder;

static long post_as(struct http *http, const char *authorization) {
    return http_send(http, (struct http_request){.path = "/v1/retime",
                                                 .body = LINE,
                                                 .headers = ARGUMENTS(authorization)});
}

static void only_the_exact_token_opens_the_api(void **state) {
    (void)state;
    struct path file = folder_write(&folder, "token", "\xEF\xBB\xBFs3cret\r\n");
    struct fixture fixture = fixture_start(ARGUMENTS("--token-file", file.text));
    struct http *http = &fixture.http;
    static const char *const wrong[] = {
        "Authorization:",
        "Authorization: Bearer ",
        "Authorization: Bearer s3cre",
        "Authorization: Bearer s3cret2",
        "Authorization: Bearer S3CRET",
        "Authorization: Basic s3cret",
        "Authorization: s3cret",
    };
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        assert_problem(http, post_as(http, wrong[i]), 401, "unauthorized");
        assert_contains(http_header(http, "WWW-Authenticate"), "Bearer");
    }
    assert_int_equal(post_as(http, "Authorization: Bearer s3cret"), 200);
    assert_int_equal(post_as(http, "authorization: bearer  s3cret"), 200);

    for (const char *const *path = ARGUMENTS("/v1/sets", "/v1/batch"); *path; path++)
        assert_int_equal(http_post(http, *path, LINE), 401);
    for (const char *const *path = ARGUMENTS("/metrics", "/v1/robots", "/v1/robots/a"); *path;
         path++)
        assert_int_equal(http_get(http, *path), 401);
    for (const char *const *path = ARGUMENTS("/healthz", "/readyz", "/", "/openapi.json"); *path;
         path++)
        assert_int_equal(http_get(http, *path), 200);
    fixture_stop(&fixture);
}

static void assert_does_not_start(const char *const *arguments, const char *complaint) {
    struct test_service service = service_try_start(program_path(), arguments);
    assert_int_equal(service.port, 0);
    char *log = service_log(&service);
    assert_contains(log, complaint);
    assert_int_equal(service_wait(&service), 2);
    free(log);
}

static void an_unusable_token_file_never_means_an_open_server(void **state) {
    (void)state;
    for (const char *const *text = ARGUMENTS("", " \n", "one\ntwo\n", "\xFF\xFEs"); *text; text++) {
        struct path file = folder_write(&folder, "token", *text);
        assert_does_not_start(ARGUMENTS("--token-file", file.text), "must hold one token");
    }
    assert_does_not_start(ARGUMENTS("--token-file", folder.text), "cannot read");
    assert_does_not_start(ARGUMENTS("--token-file", ""), "must not be empty");
}

struct identity {
    struct path certificate, key;
};

/* A new key, and a certificate for 127.0.0.1 signed with it. */
static struct identity make_identity(const char *certificate_name, const char *key_name) {
    gnutls_x509_privkey_t key = NULL;
    gnutls_x509_crt_t certificate = NULL;
    gnutls_datum_t certificate_pem = {0};
    gnutls_datum_t key_pem = {0};
    assert_false(gnutls_x509_privkey_init(&key) || gnutls_x509_crt_init(&certificate) ||
                 gnutls_x509_privkey_generate(key, GNUTLS_PK_ECDSA, 256, 0) ||
                 gnutls_x509_crt_set_version(certificate, 3) ||
                 gnutls_x509_crt_set_serial(certificate, "\1", 1) ||
                 gnutls_x509_crt_set_dn(certificate, "CN=retimer test", NULL) ||
                 gnutls_x509_crt_set_subject_alt_name(certificate, GNUTLS_SAN_IPADDRESS,
                                                      "\x7F\0\0\1", 4, 0) ||
                 gnutls_x509_crt_set_activation_time(certificate, time(NULL) - 60) ||
                 gnutls_x509_crt_set_expiration_time(certificate, time(NULL) + 3600) ||
                 gnutls_x509_crt_set_key(certificate, key) ||
                 gnutls_x509_crt_sign2(certificate, certificate, key, GNUTLS_DIG_SHA256, 0) ||
                 gnutls_x509_crt_export2(certificate, GNUTLS_X509_FMT_PEM, &certificate_pem) ||
                 gnutls_x509_privkey_export2(key, GNUTLS_X509_FMT_PEM, &key_pem));
    struct identity identity = {
        folder_write(&folder, certificate_name, (const char *)certificate_pem.data),
        folder_write(&folder, key_name, (const char *)key_pem.data)};
    gnutls_free(certificate_pem.data);
    gnutls_free(key_pem.data);
    gnutls_x509_crt_deinit(certificate);
    gnutls_x509_privkey_deinit(key);
    return identity;
}

static void tls_serves_the_same_and_health_speaks_it(void **state) {
    (void)state;
    struct identity own = make_identity("own.crt", "own.key");
    struct fixture fixture =
        fixture_start(ARGUMENTS("--tls-cert", own.certificate.text, "--tls-key", own.key.text));
    assert_contains(fixture.service.url, "https://127.0.0.1:");
    curl_easy_setopt(fixture.http.curl, CURLOPT_CAINFO, own.certificate.text);
    assert_solves_line(&fixture.http);

    curl_easy_setopt(fixture.http.curl, CURLOPT_TIMEOUT_MS, 300L);
    assert_int_equal(http_post(&fixture.http, "/v1/retime", ENDLESS), 0);
    curl_easy_setopt(fixture.http.curl, CURLOPT_TIMEOUT_MS, 60000L);
    assert_true(http_await_metric(&fixture.http, RETIME_COUNT(499, "client_gone"), 1));

    const char *port = strrchr(fixture.service.url, ':') + 1;
    struct program_run run = program_run(ARGUMENTS("health", "--port", port), NULL);
    assert_int_equal(run.status, 1);
    program_run_free(&run);
    run = program_run(ARGUMENTS("health", "--port", port, "--tls-cert", own.certificate.text,
                                "--tls-key", own.key.text),
                      NULL);
    assert_int_equal(run.status, 0);
    program_run_free(&run);
    fixture_stop(&fixture);
}

static void a_key_must_match_its_certificate(void **state) {
    (void)state;
    struct identity own = make_identity("own.crt", "own.key");
    struct identity other = make_identity("other.crt", "other.key");
    assert_does_not_start(
        ARGUMENTS("--tls-cert", own.certificate.text, "--tls-key", other.key.text), "do not match");
    assert_does_not_start(ARGUMENTS("--tls-key", own.key.text), "together");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_exact_token_opens_the_api),
        cmocka_unit_test(an_unusable_token_file_never_means_an_open_server),
        cmocka_unit_test(tls_serves_the_same_and_health_speaks_it),
        cmocka_unit_test(a_key_must_match_its_certificate),
    };
    folder = folder_make();
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    folder_remove(&folder);
    return failed;
}
