/* A message as a signed webhook or an e-mail, by libcurl. */
#include <ctype.h>
#include <curl/curl.h>
#include <nettle/base16.h>
#include <nettle/base64.h>
#include <nettle/hmac.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "api/products/page.h"
#include "daemon/notify/receiver.h"

enum { CONNECT_S = 10, WHOLE_S = 30, MAIL_LINE_BYTES = 57 };

static size_t discard(const char *data, size_t size, size_t count, void *context)
{
    (void)data;
    (void)context;
    return size * count;
}

static int should_stop(void *stopping, curl_off_t a, curl_off_t b, curl_off_t c, curl_off_t d)
{
    (void)a, (void)b, (void)c, (void)d;
    return *(const atomic_bool *)stopping;
}

static tsu_status perform(CURL *curl, tsu_error *err)
{
    long answer = 0;
    CURLcode code = curl_easy_perform(curl);
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &answer);
    if (code != CURLE_OK)
        return tsu_fail(err, TSU_IO, "%s", curl_easy_strerror(code));
    return answer / 100 == 2 ? TSU_OK : tsu_fail(err, TSU_IO, "it answered %ld", answer);
}

static tsu_status post(CURL *curl, const receiver *r, const char *message, tsu_error *err)
{
    struct hmac_sha256_ctx hmac;
    uint8_t sum[SHA256_DIGEST_SIZE];
    char signature[128] = "Tsunamid-Signature: sha256=";
    hmac_sha256_set_key(&hmac, strlen(r->secret), (const uint8_t *)r->secret);
    hmac_sha256_update(&hmac, strlen(message), (const uint8_t *)message);
    hmac_sha256_digest(&hmac, sizeof sum, sum);
    base16_encode_update(signature + strlen(signature), sizeof sum, sum);
    struct curl_slist signing = {signature, NULL},
                      expect = {"Expect:", *r->secret ? &signing : NULL},
                      headers = {"Content-Type: application/json", &expect};
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, &headers);
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, message);
    return perform(curl, err);
}

static const char *text_of(const json_t *message, const char *name)
{
    const char *text = json_string_value(json_object_get(message, name));
    return text ? text : "";
}

/* Nothing in a word can end its header. */
static void put_word(FILE *out, const char *word)
{
    fputs(*word ? " " : "", out);
    for (; *word; word++)
        fputc(isprint((unsigned char)*word) ? *word : '?', out);
}

static void put_mail(FILE *out, const receiver *r, const json_t *message)
{
    char date[64];
    struct tm parts;
    strftime(date, sizeof date, "%a, %d %b %Y %H:%M:%S +0000",
             gmtime_r(&(time_t){time(NULL)}, &parts));
    fprintf(out, "Date: %s\r\nFrom: %s\r\nTo: %s\r\nMessage-ID: <%s@tsunamid>\r\nSubject:", date,
            r->from, r->to, text_of(message, "id"));
    const char *mode = text_of(message, "mode");
    put_word(out, strcmp(mode, "exercise") == 0 ? "EXERCISE"
                  : strcmp(mode, "test") == 0   ? "TEST"
                                                : "");
    static const char *const SUBJECT[] = {"type", "level", "event", "check"};
    put_word(out, *mode                                          ? "Tsunami"
                  : json_is_true(json_object_get(message, "ok")) ? "tsunamid OK:"
                                                                 : "tsunamid FAILED:");
    for (size_t k = 0; k < sizeof SUBJECT / sizeof *SUBJECT; k++)
        put_word(out, text_of(message, SUBJECT[k]));
    fputs("\r\nMIME-Version: 1.0\r\nContent-Type: text/plain; "
          "charset=utf-8\r\nContent-Transfer-Encoding: base64\r\n\r\n",
          out);
    const char *body = text_of(message, *mode ? "bulletin" : "detail");
    for (size_t at = 0, size = strlen(body); at < size; at += MAIL_LINE_BYTES) {
        char line[BASE64_ENCODE_RAW_LENGTH(MAIL_LINE_BYTES) + 1] = "";
        base64_encode_raw(line, size - at < MAIL_LINE_BYTES ? size - at : MAIL_LINE_BYTES,
                          (const uint8_t *)body + at);
        fprintf(out, "%s\r\n", line);
    }
}

static tsu_status mail(CURL *curl, const receiver *r, const char *text, tsu_error *err)
{
    file_bytes letter = {0};
    json_t *message = json_loads(text, 0, NULL);
    FILE *page = message ? page_open(&letter) : NULL;
    if (page)
        put_mail(page, r, message);
    json_decref(message);
    FILE *source = page && page_close(page, &letter, NULL) == TSU_OK
                       ? fmemopen(letter.data, letter.size, "r")
                       : NULL;

    char addresses[RECEIVER_TEXT_SIZE], *rest = NULL;
    memcpy(addresses, r->to, sizeof addresses);
    struct curl_slist to[RECEIVER_TEXT_SIZE / 2], *first = NULL, *unused = to;
    for (char *address = strtok_r(addresses, ", ", &rest); address;
         address = strtok_r(NULL, ", ", &rest)) {
        *unused = (struct curl_slist){address, first};
        first = unused++;
    }
    curl_easy_setopt(curl, CURLOPT_MAIL_FROM, r->from);
    curl_easy_setopt(curl, CURLOPT_MAIL_RCPT, first);
    curl_easy_setopt(curl, CURLOPT_USE_SSL, (long)(*r->user ? CURLUSESSL_ALL : CURLUSESSL_TRY));
    curl_easy_setopt(curl, CURLOPT_UPLOAD, 1L);
    curl_easy_setopt(curl, CURLOPT_READDATA, source);
    tsu_status status = source ? perform(curl, err) : tsu_no_memory(err);
    if (source)
        fclose(source);
    free(letter.data);
    return status;
}

tsu_status receiver_send(const receiver *r, const char *message, const atomic_bool *stopping,
                         tsu_error *err)
{
    CURL *curl = curl_easy_init();
    if (!curl)
        return tsu_no_memory(err);
    curl_easy_setopt(curl, CURLOPT_URL, r->url);
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_S);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)WHOLE_S);
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "tsunamid/" TSUNAMID_VERSION);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, discard);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, should_stop);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, stopping);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    if (*r->user) {
        curl_easy_setopt(curl, CURLOPT_USERNAME, r->user);
        curl_easy_setopt(curl, CURLOPT_PASSWORD, r->password);
    }
    tsu_status status = (*r->url == 's' ? mail : post)(curl, r, message, err);
    curl_easy_cleanup(curl);
    return status;
}
